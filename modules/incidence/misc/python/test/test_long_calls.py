#!/usr/bin/env python
import signal
import threading
import unittest

import cv2 as cv
import numpy as np

from tests_common import NewOpenCVTests


class incidence_long_calls_test(NewOpenCVTests):

    @unittest.skipUnless(hasattr(signal, "pthread_kill"), "needs POSIX signals")
    def test_ctrl_c_stops_an_estimator_while_other_threads_run(self):
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        # Random matches hold no geometry, so this budget would last for hours.
        first, second = np.random.default_rng(1).uniform(0, 1000, (2, 5000, 2))
        params = cv.incidence.FundamentalParams()
        params.maxSamples = 2**31 - 1
        interrupt = threading.Timer(0.2, signal.pthread_kill,
                                    (threading.get_ident(), signal.SIGINT))
        self.addCleanup(interrupt.cancel)
        with self.assertRaises(KeyboardInterrupt):
            interrupt.start()
            cv.incidence.estimateFundamental(first, second, 0.1, params=params)

        params.maxSamples = 3000
        report = cv.incidence.estimateFundamental(first, second, 0.1, params=params)[2]
        self.assertEqual(report.stopReason, cv.incidence.STOP_BUDGET)


if __name__ == "__main__":
    NewOpenCVTests.bootstrap()
