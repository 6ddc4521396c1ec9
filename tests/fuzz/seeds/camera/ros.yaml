image_width: 640
image_height: 480
camera_name: head
camera_matrix:
  rows: 3
  cols: 3
  data: [610.5, 0, 322.5, 0, 608.75, 238.25, 0, 0, 1]
distortion_model: plumb_bob
distortion_coefficients:
  rows: 1
  cols: 5
  data: [-0.125, 0.05, 0.001, -0.002, 0.01]
projection_matrix:
  rows: 3
  cols: 4
  data: [590, 0, 321, 0, 0, 598, 238, 0, 0, 0, 1, 0]
