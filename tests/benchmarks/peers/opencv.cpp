/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "opencv.h"

#include <opencv2/imgproc.hpp>

static cv::Mat
wrap (const Picture *picture)
{
  return cv::Mat (picture->height, picture->width, CV_8UC1, picture->pixels);
}

void
opencv_init (void)
{
  cv::setNumThreads (1);
}

void
opencv_gradients (const Picture *picture)
{
  static cv::Mat gx, gy;

  cv::spatialGradient (wrap (picture), gx, gy);
}

void
opencv_edges (const Picture *picture)
{
  static cv::Mat gx, gy, x, y, magnitude, phase, edges;

  cv::spatialGradient (wrap (picture), gx, gy);
  gx.convertTo (x, CV_32F);
  gy.convertTo (y, CV_32F);
  cv::cartToPolar (x, y, magnitude, phase);
  cv::compare (magnitude, 40, edges, cv::CMP_GT);
}

void
opencv_blobs (const Picture *picture)
{
  static cv::Mat bright, labels, statistics, centres;

  cv::threshold (wrap (picture), bright, 140, 255, cv::THRESH_BINARY);
  cv::connectedComponentsWithStats (bright, labels, statistics, centres);
}
