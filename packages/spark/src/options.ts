export interface SparkOptions {
  /** As for `spark-submit --master`. */
  readonly master: string;
  /** Spark properties, on top of spark-defaults.conf. They are passed in a private file, so they may hold secrets. */
  readonly conf?: Readonly<Record<string, string | number | boolean>>;
  /** The `spark-submit` program. By default that of `SPARK_HOME`, or else the one on the `PATH`. */
  readonly sparkSubmit?: string;
  /** Node on the executors. By default at the same path as here, or else `node` on their `PATH`. */
  readonly node?: string;
  /** The names of environment variables to pass to the tasks, beside those that WebHDFS reads. */
  readonly env?: readonly string[];
  /** Gets each line of Spark's own log, which is otherwise shown only if Spark stops. */
  readonly onLog?: (line: string) => void;
}

/** A Spark task costs far more to start than a thread's, so it reads more. */
export const SPLIT_BYTES = 32 * 2 ** 20;
