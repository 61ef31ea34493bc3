export interface SparkOptions {
  /** As for `spark-submit --master`. */
  readonly master: string;
}
