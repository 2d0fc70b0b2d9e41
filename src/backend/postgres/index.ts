/** @internal */
export { BlockingPostgres, servePostgres } from "./blocking.ts";
export { createPostgresAdapter, type PostgresOptions } from "./store.ts";
export { isPostgresUrl, labelOf } from "./url.ts";
