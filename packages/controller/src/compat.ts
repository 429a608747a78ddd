// Names that this package has released, and that have moved. Import them from their own packages.
export * from "@polylaw/laws";
export * from "@polylaw/problem";
