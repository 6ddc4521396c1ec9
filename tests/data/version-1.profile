# A gst-pursuit head profile. Times are in ms, angles in degrees, zoom in doublings.
[head]
version=1
name=Lecture hall
dead-time=45
lag=70
video-delay=180.5
command-interval=30
fov=58.5

[pan]
inverted=true
steps=1.5;3;7.25;20
max-speed=20
max-acceleration=400
min=-170
max=165
counts-per-degree=14.4

[tilt]
inverted=false
steps=
max-speed=45
max-acceleration=250
min=-90
max=20
counts-per-degree=-100

[zoom]
inverted=false
steps=0.25;1
max-speed=1
max-acceleration=20
min=0
max=3
counts-per-degree=0

[lens]
counts=0;8000;16384
magnifications=1;2;8
