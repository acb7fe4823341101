"""Stands in for OpenCV's module of this name, to run the tests of cv2.incidence on the package.

usage: PYTHONPATH=test/python python -m unittest discover -s modules/incidence/misc/python/test
"""
import unittest

import cv2

import opencv_incidence

cv2.incidence = opencv_incidence


class NewOpenCVTests(unittest.TestCase):
    @staticmethod
    def bootstrap():
        unittest.main()
