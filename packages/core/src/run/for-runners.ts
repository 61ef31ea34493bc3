// `@headrace/core/runner`: what a runner needs to carry out tasks in another process.
export { resolveModule } from "../plugin/modules.js";
export { requireModule } from "../plugin/registry.js";
export { ReportBuilder } from "../plugin/report.js";
export { errorFromData, errorToData, type ErrorData } from "../support/error-data.js";
export { checkRemoteTask, runRemoteTask } from "./remote-task.js";
export { taskSchema } from "./task.js";
