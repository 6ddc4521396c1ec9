<?xml version="1.0"?>
<root>
  <camera>
    <name>fisheye</name>
    <image_width>1280</image_width> <image_height>720</image_height>
    <model>
      <type>ProjWithKannalaBrandtDistortion</type>
      <px>400</px> <py>401</py> <u0>640</u0> <v0>360</v0>
      <k1>-0.01</k1> <k2>0.04</k2> <k3>-0.03</k3> <k4>0.005</k4> <k5>0</k5>
    </model>
  </camera>
  <camera>
    <name>webcam</name>
    <image_width>640</image_width> <image_height>480</image_height>
    <model>
      <type>perspectiveProjWithoutDistortion</type>
      <px>600</px> <py>600</py> <u0>320</u0> <v0>240</v0>
    </model>
    <model>
      <type>perspectiveProjWithDistortion</type>
      <px>610.5</px> <py>608.75</py> <u0>322.5</u0> <v0>238.25</v0>
      <kud>-0.125</kud> <kdu>0.13</kdu>
    </model>
  </camera>
</root>
