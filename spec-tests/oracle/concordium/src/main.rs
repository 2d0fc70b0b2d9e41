//! Plays Tollway scenario files on Concordium's published crates. See README.md.

mod bench;
mod engine_v0;
mod engine_v1;
mod library;
mod module;
mod player;
mod receipt;
mod scenario;

use anyhow::{anyhow, bail, Result};
use player::Player;
use scenario::Scenario;
use serde_json::Value;
use std::{panic::catch_unwind, path::Path, process::ExitCode};

const USAGE: &str = "usage: run [--record] SCENARIO.json
       run --bench N [--only PART,...] [--allow-failure] SCENARIO.json
       run --assemble MODULE.wat";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    // Upstream code panics on a few inputs, which leaves no result to report.
    let result = catch_unwind(|| command(&args)).unwrap_or_else(|_| Err(anyhow!("no result: the run panicked")));
    match result {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::from(2)
        }
    }
}

/// Returns whether every expectation held.
fn command(args: &[&str]) -> Result<bool> {
    match *args {
        ["--record", file] => {
            let scenario = Scenario::load(file)?;
            scenario.record(play(&scenario)?)?;
        }
        ["--bench", count, ref flags @ .., file] => {
            let options = bench::Options::parse(count, flags)?;
            println!("{}", bench::run(&Scenario::load(file)?, &options)?);
        }
        ["--assemble", file] => {
            let file = Path::new(file);
            std::fs::write(file.with_extension("wasm"), module::assemble(file)?)?;
        }
        [file] if !file.starts_with('-') => return check(&Scenario::load(file)?),
        _ => bail!(USAGE),
    }
    Ok(true)
}

fn play(scenario: &Scenario) -> Result<Vec<Value>> {
    let mut player = Player::new(scenario)?;
    (0..scenario.steps.len()).map(|index| player.play(index)).collect()
}

fn check(scenario: &Scenario) -> Result<bool> {
    let mut all_held = true;
    for (index, receipt) in play(scenario)?.iter().enumerate() {
        println!("{receipt}");
        if let Some(expect) = scenario.expectation(index) {
            if !receipt::matches(expect, receipt) {
                eprintln!("step {index}: expected {expect}");
                all_held = false;
            }
        }
    }
    Ok(all_held)
}
