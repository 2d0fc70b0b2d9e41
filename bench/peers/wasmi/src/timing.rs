//! Compiling a module once, and timing calls on new instances of it.

use anyhow::{ensure, Result};
use serde_json::{json, Value};
use std::{num::NonZeroUsize, time::Instant};
use wasmi::{CompilationMode, Config, Engine, Instance, Linker, Module, Store};

/// Ends an endless loop within minutes, and is far above what any benchmark uses.
const FUEL: u64 = 100_000_000_000;

/// Reads bare Wasm or Concordium's envelope, and translates it in full so that no timed call pays for that.
pub fn compile(file: &str) -> Result<Module> {
    let bytes = std::fs::read(file)?;
    let wasm = match bytes.as_slice() {
        [0, 0, 0, 1, _, _, _, _, wasm @ ..] => wasm,
        wasm => wasm,
    };
    let mut config = Config::default();
    config.consume_fuel(true).compilation_mode(CompilationMode::Eager);
    Ok(Module::new(&Engine::new(&config), wasm)?)
}

/// Times making an instance and running `call` on it. The report starts with the fields that `call` answers with.
pub fn measure<Host>(
    module: &Module,
    linker: &Linker<Host>,
    repeats: NonZeroUsize,
    new_host: impl Fn() -> Host,
    call: impl Fn(&mut Store<Host>, Instance) -> Result<Value>,
) -> Result<Value> {
    let mut nanoseconds = Vec::new();
    let mut report = Value::Null;
    for _ in 0..repeats.get() {
        let start = Instant::now();
        let mut store = Store::new(module.engine(), new_host());
        store.set_fuel(FUEL)?;
        let instance = linker.instantiate_and_start(&mut store, module)?;
        let mut answer = call(&mut store, instance)?;
        let fuel = FUEL - store.get_fuel()?;
        drop(store);
        nanoseconds.push(start.elapsed().as_nanos());

        answer["fuel"] = fuel.to_string().into();
        ensure!(report.is_null() || report == answer, "two repeats differ: {report} and {answer}");
        report = answer;
    }
    nanoseconds.sort_unstable();
    let microseconds = |index: usize| json!(nanoseconds[index] as f64 / 1000.0);
    report["repeats"] = repeats.get().into();
    report["medianUs"] = microseconds(repeats.get() / 2);
    report["minUs"] = microseconds(0);
    Ok(report)
}
