//! Times the last step of a scenario on upstream code.

use crate::{
    engine_v1::{freeze, loader, Run, Stretch},
    library, module,
    player::{Call, Player},
    receipt::{Outcome, Receipt},
    scenario::{Action, Scenario},
};
use anyhow::{bail, ensure, Context, Result};
use concordium_smart_contract_engine::v1::ReceiveResult;
use concordium_smart_contract_testing::{Address, Amount, ModuleReference};
use serde_json::{json, Value};
use std::{hint::black_box, time::Instant};

const MOST_COMPILATIONS: usize = 100;
const PARTS: [&str; 4] = ["engine", "engineAndFreeze", "chain", "compile"];

pub struct Options<'a> {
    count: usize,
    parts: Vec<&'a str>,
    allow_failure: bool,
}

impl<'a> Options<'a> {
    pub fn parse(count: &str, mut flags: &[&'a str]) -> Result<Self> {
        let count = count.parse().ok().filter(|count| *count > 0).context("N must be a whole number, at least 1")?;
        let mut options = Self { count, parts: PARTS.to_vec(), allow_failure: false };
        loop {
            match flags {
                [] => break,
                ["--only", parts, rest @ ..] => (options.parts, flags) = (parts.split(',').collect(), rest),
                ["--allow-failure", rest @ ..] => (options.allow_failure, flags) = (true, rest),
                [other, ..] => bail!("--bench takes `--only PART,...` and `--allow-failure`, and was given {other}"),
            }
        }
        if let Some(unknown) = options.parts.iter().find(|part| !PARTS.contains(part)) {
            bail!("--only has no part `{unknown}`; the parts are {}", PARTS.join(", "));
        }
        Ok(options)
    }

    fn wants(&self, part: &str) -> bool {
        self.parts.contains(&part)
    }
}

pub fn run(scenario: &Scenario, options: &Options) -> Result<Value> {
    let (last, earlier) = scenario.steps.split_last().context("the scenario has no steps")?;
    let Action::Receive { instance, entry, keep } = &last.action else {
        bail!("the last step must be a `call` or a `view`")
    };
    let mut player = Player::new(scenario)?;
    for index in 0..earlier.len() {
        player.play(index)?;
    }
    let (address, call) = (player.instance(instance)?, player.call(last)?);
    let contract = player.chain.contracts.get(&address).context("only V1 instances can be timed")?.clone();

    let mut run = Run::new(&player.chain, &call, Amount::zero());
    let receipt = run.receive(address, entry)?;
    let outcome = receipt.outcome;
    ensure!(outcome != Some(Outcome::Refused), "the last step is refused, which leaves nothing to time");
    ensure!(receipt.succeeded() || options.allow_failure, "the last step does not succeed; see --allow-failure");
    let library_runs = player.library_runs(&receipt, &call);
    let mut report = answer(receipt, &call);
    report["repeats"] = options.count.into();

    // The engine alone cannot finish a call that interrupts. Every repeat starts from the same state.
    if !run.interrupted {
        let frame = run.enter(Address::Account(call.sender), address, entry, call.amount, &call.parameter);
        let frame = frame.ok().context("the call cannot be repeated")?;
        for (part, commit) in [("engine", false), ("engineAndFreeze", outcome == Some(Outcome::Success))] {
            if !options.wants(part) {
                continue;
            }
            report[part] = time(options.count, || {
                let mut state = contract.state.thaw().make_fresh_generation(&mut loader());
                let stretch = frame.start(&mut state, call.gas, call.limits());
                ensure!(ending(&stretch) == outcome, "a repeat ended differently on the engine");
                if commit {
                    black_box(freeze(&mut state));
                }
                Ok(())
            })?;
        }
    }
    if library_runs && options.wants("chain") {
        let payload = library::payload(&player.chain, address, entry, &call);
        report["chain"] = time(options.count, || {
            let ending = match black_box(library::send(&mut player.chain, payload.clone(), &call, *keep)) {
                Ok(_) => Some(Outcome::Success),
                failure => library::receipt(failure).outcome,
            };
            ensure!(ending == outcome, "a repeat ended differently on the library");
            Ok(())
        })?;
    }
    if options.wants("compile") {
        report["compile"] = time_compilation(scenario, contract.module_reference, options.count)?;
    }
    Ok(report)
}

/// What the timed step gives, so that a caller can check that its other engines did the same work.
fn answer(receipt: Receipt, call: &Call) -> Value {
    let gas = Some(receipt.gas.unwrap_or(call.gas));
    let mut fields = Receipt { gas, ..receipt }.into_json(0);
    if let Value::Object(fields) = &mut fields {
        fields.retain(|key, _| matches!(key.as_str(), "outcome" | "code" | "returnHex" | "gas"));
    }
    fields
}

fn ending(stretch: &Stretch) -> Option<Outcome> {
    match stretch {
        ReceiveResult::Success { .. } => Some(Outcome::Success),
        ReceiveResult::Reject { reason, .. } => Some(Outcome::Rejected(*reason)),
        ReceiveResult::Trap { .. } => Some(Outcome::Trapped),
        ReceiveResult::OutOfEnergy { .. } => Some(Outcome::OutOfGas),
        ReceiveResult::Interrupt { .. } => None,
    }
}

fn time_compilation(scenario: &Scenario, reference: ModuleReference, count: usize) -> Result<Value> {
    for step in &scenario.steps {
        if let Action::Deploy { path, version } = &step.action {
            let source = module::load(path, *version)?;
            if source.get_module_ref() == reference {
                return time(count.min(MOST_COMPILATIONS), || module::compile(&source, scenario.protocol).map(drop));
            }
        }
    }
    bail!("no step deploys the instance's module")
}

fn time(count: usize, mut work: impl FnMut() -> Result<()>) -> Result<Value> {
    let mut nanoseconds = Vec::with_capacity(count);
    for _ in 0..count {
        let start = Instant::now();
        work()?;
        nanoseconds.push(start.elapsed().as_nanos());
    }
    nanoseconds.sort_unstable();
    let microseconds = |index: usize| nanoseconds[index] as f64 / 1000.0;
    Ok(json!({ "medianUs": microseconds(count / 2), "minUs": microseconds(0) }))
}
