// The program of a thread that runs a node's long queries.
import { serveQueries } from "../backend/node/index.ts";
import { BUILT_IN_CHAINS } from "../host/index.ts";

serveQueries(BUILT_IN_CHAINS);
