%YAML:1.0
---
calibration_time: "Monday"
image_width: 640
image_height: 480
fisheye_model: 0
camera_matrix: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 6.105e+02, 0., 3.225e+02, 0.,
       6.0875e+02, 2.3825e+02, 0., 0., 1. ]
distortion_coefficients: !!opencv-matrix
   rows: 5
   cols: 1
   dt: d
   data: [ -1.25e-01, 5.e-02, 1.e-03, -2.e-03, 1.e-02 ]
