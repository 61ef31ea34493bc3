import { readFileSync } from "node:fs";

/** The output of integration/python/spark_oracle.py, which `npm run test:python` checks against Spark. */
export const SPARK_RESULTS = JSON.parse(readFileSync(new URL("fixtures/spark.json", import.meta.url)));
