#!/usr/bin/env python
import cv2 as cv
import numpy as np

from tests_common import NewOpenCVTests


def oval(a, b):
    y, x = np.indices((160, 200))
    size = np.hypot((x - 100) / a, (y - 80) / b)
    return np.uint8(255 * np.clip((1 - size) * b + 0.5, 0, 1))


class incidence_images_test(NewOpenCVTests):

    def test_a_circle_and_an_ellipse(self):
        circles = cv.incidence.fitImage(oval(50, 50), cv.incidence.SHAPE_CIRCLE_2D)
        np.testing.assert_allclose(circles.models, [[100, 80, 50]], atol=0.1)
        ellipses = cv.incidence.fitImage(oval(80, 40), cv.incidence.SHAPE_ELLIPSE_2D)
        np.testing.assert_allclose(ellipses.models[:, :4], [[100, 80, 80, 40]], atol=0.1)

    def test_a_line_with_its_points(self):
        image = np.zeros((100, 120, 3), np.uint8)
        image[:, 70] = (0, 0, 255)
        lines, points, normals = cv.incidence.fitImageWithPoints(image, cv.incidence.SHAPE_LINE_2D)
        np.testing.assert_allclose(lines.models, [[1, 0, -70]], atol=1e-3)
        self.assertEqual(len(points), len(lines.labels))
        np.testing.assert_allclose(points[:, 0], 70, atol=1e-3)
        np.testing.assert_allclose(abs(normals[:, 0]), 1, atol=1e-3)

    def test_a_circle_is_measured_within_a_mask(self):
        mask = np.zeros((160, 200), np.uint8)
        mask[:, :100] = 255
        image, circle = oval(50, 50), cv.incidence.SHAPE_CIRCLE_2D
        for found in (cv.incidence.fitImage(image, circle, mask=mask),
                      cv.incidence.measureShape(image, circle, np.array([98., 81, 52]), mask=mask)):
            np.testing.assert_allclose(found.models, [[100, 80, 50]], atol=0.1)
            np.testing.assert_allclose(found.coverage, 0.5, atol=0.05)

    def test_a_shape_in_space_is_refused(self):
        with self.assertRaisesRegex(cv.error, "shapeType"):
            cv.incidence.fitImage(oval(50, 50), cv.incidence.SHAPE_PLANE)


if __name__ == "__main__":
    NewOpenCVTests.bootstrap()
