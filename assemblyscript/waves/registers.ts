// The transform turns these into globals.

/** The results of the last import, after its error code: one or two i32, or an i64. */
export declare function first(): i32;
export declare function second(): i32;
export declare function wide(): i64;

/** What the running export will return, unless it is 0. */
export declare function error(): i32;
export declare function setError(code: i32): void;
