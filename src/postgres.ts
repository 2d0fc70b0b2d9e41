// The entry point `tollway/postgres`. It needs the package pg.
export { createPostgresAdapter, type PostgresOptions } from "./backend/postgres/index.ts";
