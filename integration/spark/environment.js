import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { python } from "../python/python.js";

/** Points this process's environment at the pinned PySpark, on loopback, and returns its Python. */
export function useSpark() {
  const interpreter = python();
  const lib = join(dirname(interpreter), "../lib");
  Object.assign(process.env, {
    SPARK_HOME: join(lib, readdirSync(lib)[0], "site-packages/pyspark"),
    SPARK_LOCAL_IP: "127.0.0.1",
    PYSPARK_PYTHON: interpreter,
  });
  return interpreter;
}
