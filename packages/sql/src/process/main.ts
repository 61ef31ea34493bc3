// The entry point of DuckDB's process. What imports DuckDB is loaded once that is known to be there.
import { checkInstallation } from "./installation.js";

const complaint = checkInstallation();
if (complaint !== undefined) {
  console.error(complaint);
  process.exit(1);
}

// A terminal or a service manager signals the whole group. It is for the program to decide what then ends.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => undefined);

void import("./serve.js");
