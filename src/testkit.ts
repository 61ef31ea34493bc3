export * from "@headrace/testkit";
