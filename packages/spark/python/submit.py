"""The application that sparkRunner gives to spark-submit."""

import sys

from headrace_spark.driver import serve

serve(sys.argv[1])
