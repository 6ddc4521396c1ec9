<?xml version="1.0"?>
<conf>
  <face><angle_appear>70</angle_appear></face>
  <camera>
    <u0>322.5</u0> <v0>238.25</v0>
    <px>610.5</px> <py>608.75</py>
  </camera>
</conf>
