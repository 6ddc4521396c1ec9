<?xml version="1.0"?>
<opencv_storage>
<image_Width>640</image_Width>
<image_Height>480</image_Height>
<Camera_Matrix type_id="opencv-matrix">
  <rows>3</rows> <cols>3</cols> <dt>d</dt>
  <data>
    6.105e+02 0. 3.225e+02 0. 6.0875e+02
    2.3825e+02 0. 0. 1.</data></Camera_Matrix>
<Distortion_Coefficients type_id="opencv-matrix">
  <rows>5</rows> <cols>1</cols> <dt>d</dt>
  <data>-1.25e-01 5.e-02 1.e-03 -2.e-03 1.e-02</data></Distortion_Coefficients>
</opencv_storage>
