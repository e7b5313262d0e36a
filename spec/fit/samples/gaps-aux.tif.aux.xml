<PAMDataset>
  <GeoTransform>  1.0000000000000000e+03,  1.0000000000000000e+01,  0.0000000000000000e+00,  5.0000000000000000e+03,  0.0000000000000000e+00, -1.0000000000000000e+01</GeoTransform>
  <PAMRasterBand band="1">
    <Description>R&amp;D</Description>
    <Offset>-3</Offset>
    <Scale>0.25</Scale>
    <Metadata>
      <MDI key="scale">1000</MDI>
    </Metadata>
  </PAMRasterBand>
</PAMDataset>
