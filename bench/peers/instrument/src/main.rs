//! Reads a module from standard input, and writes it with gas in it and ready to be reused. README.md has the details.
mod reuse;

use parity_wasm::{deserialize_buffer, elements::Module, serialize};
use std::io::{stdin, stdout, Read, Write};
use wasm_instrument::gas_metering::{inject, mutable_global, ConstantCostRules};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut bytes = Vec::new();
    stdin().read_to_end(&mut bytes)?;
    let module: Module = deserialize_buffer(&bytes)?;
    let meter = mutable_global::Injector::new("gas");
    let metered = inject(module, meter, &ConstantCostRules::default()).map_err(|_| "the module cannot be metered")?;
    Ok(stdout().write_all(&serialize(reuse::make_restorable(metered))?)?)
}
