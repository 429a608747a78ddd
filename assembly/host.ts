/** Lets the host stop a long computation by throwing. */
export declare function poll(): void;
