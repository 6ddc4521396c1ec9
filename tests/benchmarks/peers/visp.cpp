/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs ViSP's model-based tracker over the cube, and prints a row a frame as pursuitlog would.
 * `ms` covers tracking alone, not reading the image. */
#include <chrono>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <visp3/io/vpImageIo.h>
#include <visp3/mbt/vpMbGenericTracker.h>

static const int CUBE_FRAMES = 218;

static void
track_cube (int features, const std::string &folder)
{
  vpMbGenericTracker tracker (1, features);
  vpImage<unsigned char> image;
  vpPoseVector start;
  std::ifstream start_file (folder + "/cube.0.pos");

  for (unsigned i = 0; i < 6; i++)
    start_file >> start[i];
  tracker.loadConfigFile (folder + "/cube.xml");
  tracker.loadModel (folder + "/cube.cao");

  puts ("frame,tx,ty,tz,rx,ry,rz,ms");
  for (int frame = 0; frame < CUBE_FRAMES; frame++) {
    char name[32];

    snprintf (name, sizeof name, "/cube/image%04d" VISP_SUFFIX, frame);
    vpImageIo::read (image, folder + name);
    if (frame == 0)
      tracker.initFromPose (image, vpHomogeneousMatrix (start));

    const auto began = std::chrono::steady_clock::now ();
    tracker.track (image);
    const std::chrono::duration<double, std::milli> took =
        std::chrono::steady_clock::now () - began;
    const vpPoseVector p (tracker.getPose ());
    printf (
        "%d,%f,%f,%f,%f,%f,%f,%.4f\n", frame, p[0], p[1], p[2], p[3], p[4], p[5], took.count ());
  }
}

int
main (int argc, char **argv)
{
  if (argc != 3) {
    fprintf (stderr, "Usage: %s edges|hybrid MBT_FOLDER\n", argv[0]);
    return 2;
  }
  try {
    const int points = std::string (argv[1]) == "hybrid" ? vpMbGenericTracker::KLT_TRACKER : 0;

    std::cout.rdbuf (nullptr); /* ViSP narrates on it */
    track_cube (vpMbGenericTracker::EDGE_TRACKER | points, argv[2]);
  } catch (const std::exception &error) {
    fprintf (stderr, "ViSP failed: %s\n", error.what ());
    return 1;
  }
  return 0;
}
