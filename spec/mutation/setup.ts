import fc from "fast-check";

// Nobody reads a mutant's counterexample, so it is not shrunk.
fc.configureGlobal({ ...fc.readConfigureGlobal(), endOnFailure: true });
