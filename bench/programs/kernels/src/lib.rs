//! Compute kernels for the benchmark. Each entrypoint takes a size (u32) and returns a checksum (u64).
//!
//! The contract keeps no state and imports almost nothing, so the same bytes run on any Wasm engine.
#![no_std]

mod kernels;

use concordium_std::*;

#[init(contract = "kernels", low_level)]
fn init(_ctx: &InitContext, _state: &mut StateApi) -> InitResult<()> {
    Ok(())
}

macro_rules! entrypoint {
    ($name:tt, $kernel:ident) => {
        #[receive(contract = "kernels", name = $name, parameter = "u32", return_value = "u64", low_level)]
        fn $kernel(ctx: &ReceiveContext, _host: &LowLevelHost) -> ReceiveResult<u64> {
            Ok(kernels::$kernel(ctx.parameter_cursor().get()?))
        }
    };
}

entrypoint!("sha256", sha256);
entrypoint!("keccak", keccak);
entrypoint!("wide", wide);
entrypoint!("sort", sort);
entrypoint!("maps", maps);
entrypoint!("loop", collatz);
