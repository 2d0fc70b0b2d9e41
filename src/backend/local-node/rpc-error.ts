import { packageRequire } from "../../common/local/index.ts";

type ErrorClass = new (message: string) => Error;

const classes = new WeakMap<object, ErrorClass>();

/**
 * The `RpcError` of the copy of protobuf-ts that described this service, since the SDK tells its errors by `instanceof`.
 * A copy of our own would not do. If the client's is inside a bundle, there is only `Error`.
 */
export function errorClassOf(service: object): ErrorClass {
  let found = classes.get(service);
  if (!found) classes.set(service, (found = loadedBeside(service.constructor) ?? Error));
  return found;
}

function loadedBeside(serviceType: unknown): ErrorClass | undefined {
  const loaded = Object.entries(packageRequire().cache);
  return loaded
    .filter(([file]) => file.includes("runtime-rpc"))
    .map(([, module]) => module?.exports)
    .find((exports) => exports?.ServiceType === serviceType && exports.RpcError)?.RpcError;
}
