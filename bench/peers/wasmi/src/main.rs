//! Times Wasm modules on wasmi with fuel on. See README.md.

mod contract;
mod coremark;
mod timing;

use anyhow::{bail, Context, Result};
use serde_json::Value;
use std::process::ExitCode;

const USAGE: &str = "usage: run contract N MODULE EXPORT [PARAMETER_HEX] | run coremark N MODULE MS,MS,...";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match command(&args.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(report) => {
            println!("{report}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::from(2)
        }
    }
}

fn command(args: &[&str]) -> Result<Value> {
    let [kind, repeats, file, rest @ ..] = args else { bail!(USAGE) };
    let repeats = repeats.parse().context("N must be a whole number, at least 1")?;
    let module = || timing::compile(file).with_context(|| format!("cannot load {file}"));
    match (*kind, rest) {
        ("contract", [export]) => contract::time(&module()?, repeats, export, &[]),
        ("contract", [export, parameter]) => {
            let parameter = hex::decode(parameter).context("the parameter is not hex")?;
            contract::time(&module()?, repeats, export, &parameter)
        }
        ("coremark", [readings]) => {
            let readings: Result<Vec<u32>, _> = readings.split(',').map(str::parse).collect();
            coremark::time(&module()?, repeats, &readings.context("the clock takes a list such as 0,1000,0,10000")?)
        }
        _ => bail!(USAGE),
    }
}
