// The program of the thread that talks to PostgreSQL for a chain that blocks on it.
import { servePostgres } from "../backend/postgres/index.ts";

servePostgres();
