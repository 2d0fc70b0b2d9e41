//! Plays the steps of a scenario: on the engine always, and on the testing library where it applies.

use crate::{
    engine_v0,
    engine_v1::{self, state_hash, Run},
    library,
    module::{self, Compiled},
    receipt::{Outcome, Receipt},
    scenario::{Action, Scenario, Step},
};
use anyhow::{anyhow, ensure, Context, Result};
use concordium_base::{contracts_common::ChainMetadata, smart_contracts::WasmModule};
use concordium_smart_contract_engine::{v0, v1::ReceiveParams};
use concordium_smart_contract_testing::*;
use serde_json::{Map, Value};
use std::collections::{BTreeMap, BTreeSet};

const DEFAULT_ENERGY_LIMIT: u64 = 3_000_000;
const GAS_PER_NRG: u64 = 1000;

/// The inputs of one `init`, `call` or `view`, with the defaults filled in.
pub struct Call {
    pub protocol: u64,
    pub time: Timestamp,
    pub sender: AccountAddress,
    /// It pays the fee, and is the sender unless the step names another.
    pub invoker: AccountAddress,
    pub signer: Signer,
    pub policies: Vec<u8>,
    pub amount: Amount,
    pub parameter: Vec<u8>,
    pub energy: Energy,
    pub gas: u64,
    /// Whether `gas` comes from `gasLimit`, which the library cannot express.
    gas_limited: bool,
}

impl Call {
    pub fn limits(&self) -> ReceiveParams {
        match self.protocol {
            ..=4 => ReceiveParams::new_p4(),
            5 => ReceiveParams::new_p5(),
            6 => ReceiveParams::new_p6(),
            _ => ReceiveParams::new_p7(),
        }
    }

    pub fn init_context(&self) -> v0::InitContext<&[u8]> {
        let metadata = ChainMetadata { slot_time: self.time };
        v0::InitContext { metadata, init_origin: self.sender, sender_policies: &self.policies }
    }
}

pub struct Player<'a> {
    scenario: &'a Scenario,
    /// Holds accounts, time, and V1 modules and instances, whether or not the library runs the steps.
    pub chain: Chain,
    /// The library knows only V1 modules and the rules of protocol 7 onward.
    pub with_library: bool,
    compiled: BTreeMap<ModuleReference, Compiled>,
    v0_instances: BTreeMap<ContractAddress, engine_v0::Instance>,
    module_names: BTreeMap<String, ModuleReference>,
    instance_names: BTreeMap<String, ContractAddress>,
    /// Accounts that paid a fee which no upstream code worked out.
    unknown_balances: BTreeSet<AccountAddress>,
}

impl<'a> Player<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self> {
        let mut chain = Chain::new_with_time(Timestamp::from_timestamp_millis(scenario.time));
        for (_, address, balance) in &scenario.accounts {
            chain.create_account(Account::new_with_balance(*address, *balance));
        }
        let mut with_library = scenario.protocol >= 7;
        for step in &scenario.steps {
            if let Action::Deploy { path, version } = &step.action {
                with_library &= module::load(path, *version)?.version == WasmVersion::V1;
            }
        }
        Ok(Self {
            scenario,
            chain,
            with_library,
            compiled: BTreeMap::new(),
            v0_instances: BTreeMap::new(),
            module_names: BTreeMap::new(),
            instance_names: BTreeMap::new(),
            unknown_balances: BTreeSet::new(),
        })
    }

    pub fn play(&mut self, index: usize) -> Result<Value> {
        let step = &self.scenario.steps[index];
        let mut receipt = self.step(step).with_context(|| format!("step {index}"))?;
        receipt.balances = Some(self.balances()).filter(|known| self.with_library && !known.is_empty());
        Ok(receipt.into_json(index))
    }

    pub fn instance(&self, name: &str) -> Result<ContractAddress> {
        self.instance_names.get(name).copied().with_context(|| format!("no instance is called {name}"))
    }

    pub fn call(&self, step: &Step) -> Result<Call> {
        let named = |wanted: Option<&String>| {
            let found = self.scenario.accounts.iter().find(|(name, ..)| wanted.is_none_or(|wanted| wanted == name));
            found.map(|(_, address, _)| *address).context("unknown sender or invoker")
        };
        let sender = named(step.sender.as_ref())?;
        let account = self.chain.account(named(step.invoker.as_ref().or(step.sender.as_ref()))?)?;
        let mut policies = Vec::new();
        account.policy.serial_for_smart_contract(&mut policies).map_err(|()| anyhow!("unwritable policy"))?;
        // At the library's default rates, 1 NRG costs 1 microCCD.
        let energy = step.energy_limit.unwrap_or(DEFAULT_ENERGY_LIMIT.min(account.balance.available().micro_ccd));
        let most_gas = energy.saturating_mul(GAS_PER_NRG);
        let gas = step.gas_limit.map_or(most_gas, |limit| limit.min(most_gas));
        Ok(Call {
            protocol: self.scenario.protocol,
            time: self.chain.block_time(),
            sender,
            invoker: account.address,
            signer: Signer::with_keys(step.signatures)?,
            policies,
            amount: step.amount,
            parameter: step.parameter.clone(),
            energy: energy.into(),
            gas,
            gas_limited: gas < most_gas,
        })
    }

    fn step(&mut self, step: &Step) -> Result<Receipt> {
        let call = self.call(step)?;
        let too_long = call.parameter.len() > call.limits().max_parameter_size;
        ensure!(!too_long, "only the node refuses a parameter over the protocol's limit");
        let (receipt, pays_fee) = match &step.action {
            Action::Wait(milliseconds) => {
                self.chain.tick_block_time(Duration::from_millis(*milliseconds))?;
                (Receipt::success(), false)
            }
            Action::SetRates { micro_ccd_per_euro, euro_per_energy } => {
                let micro_ccd_per_euro = micro_ccd_per_euro.unwrap_or(self.chain.micro_ccd_per_euro());
                let euro_per_energy = euro_per_energy.unwrap_or(self.chain.euro_per_energy());
                self.chain.set_exchange_rates(micro_ccd_per_euro, euro_per_energy)?;
                (Receipt::success(), false)
            }
            Action::Deploy { path, version } => (self.deploy(module::load(path, *version)?, step, &call)?, true),
            Action::Init { module, contract } => (self.init(module, contract.as_deref(), step, &call)?, true),
            Action::Receive { instance, entry, keep } => {
                let address = self.instance(instance)?;
                let receipt = if self.v0_instances.contains_key(&address) {
                    self.receive_v0(address, entry, &call, *keep)?
                } else {
                    self.receive_v1(address, entry, &call, *keep)?
                };
                (receipt, *keep)
            }
        };
        if pays_fee && receipt.energy.is_none() {
            self.unknown_balances.insert(call.invoker);
        }
        Ok(receipt)
    }

    fn deploy(&mut self, module: WasmModule, step: &Step, call: &Call) -> Result<Receipt> {
        let (reference, size) = (module.get_module_ref(), module.source.size());
        let compiled = module::compile(&module, call.protocol);
        let mut receipt = match &compiled {
            _ if self.with_library => library::deploy(&mut self.chain, call, module),
            Ok(_) if self.compiled.contains_key(&reference) => Receipt::failure(Outcome::Refused, "already deployed"),
            Ok(_) => Receipt::success(),
            Err(error) => Receipt::failure(Outcome::Refused, error),
        };
        receipt.events = None;
        if receipt.succeeded() {
            let compiled = compiled?;
            if let (Compiled::V1(artifact), false) = (&compiled, self.with_library) {
                self.chain.modules.insert(reference, ContractModule { size, artifact: artifact.clone() });
            }
            self.compiled.insert(reference, compiled);
            self.module_names.extend(step.name.clone().map(|name| (name, reference)));
            receipt.module = Some(hex::encode(reference.bytes));
        }
        Ok(receipt)
    }

    fn init(&mut self, module: &str, contract: Option<&str>, step: &Step, call: &Call) -> Result<Receipt> {
        let reference = *self.module_names.get(module).with_context(|| format!("no module is called {module}"))?;
        let address = ContractAddress::new((self.chain.contracts.len() + self.v0_instances.len()) as u64, 0);
        let receipt = match &self.compiled[&reference] {
            Compiled::V0(artifact) => {
                let contract = module::init_name(artifact, contract)?["init_".len()..].to_string();
                let (artifact, owner, balance) = (artifact.clone(), call.sender, call.amount);
                let instance = engine_v0::Instance { artifact, address, contract, owner, balance, state: Vec::new() };
                let receipt = engine_v0::init(&instance, call);
                if let Some(state) = receipt.state.clone() {
                    self.v0_instances.insert(address, engine_v0::Instance { state, ..instance });
                }
                receipt
            }
            Compiled::V1(artifact) => {
                let name = module::init_name(artifact, contract)?;
                self.init_v1(artifact.clone(), reference, name, address, call)?
            }
        };
        if receipt.succeeded() {
            self.instance_names.extend(step.name.clone().map(|name| (name, address)));
        }
        Ok(receipt)
    }

    fn init_v1(
        &mut self,
        artifact: engine_v1::Artifact,
        module_reference: ModuleReference,
        name: String,
        address: ContractAddress,
        call: &Call,
    ) -> Result<Receipt> {
        let (mut receipt, state) = engine_v1::init(&artifact, &name, address, call);
        receipt.state_hash = state.as_ref().map(state_hash);
        if self.library_runs(&receipt, call) {
            let positive_return = receipt.outcome == Some(Outcome::Trapped) && receipt.gas.is_none();
            let mut theirs = library::init(&mut self.chain, module_reference, &name, call);
            theirs.state_hash = self.chain.contracts.get(&address).map(|new| state_hash(&new.state));
            theirs.energy = theirs.energy.filter(|_| !positive_return);
            return reconcile(receipt, theirs);
        }
        if let Some(state) = state {
            let contract_name = OwnedContractName::new_unchecked(name);
            let (owner, self_balance) = (call.sender, call.amount);
            let contract = Contract { address, module_reference, contract_name, state, owner, self_balance };
            self.chain.contracts.insert(address, contract);
        }
        Ok(receipt)
    }

    fn receive_v0(&mut self, address: ContractAddress, entry: &str, call: &Call, keep: bool) -> Result<Receipt> {
        let instance = self.v0_instances.get_mut(&address).context("the instance exists")?;
        let mut receipt = engine_v0::receive(instance, entry, call);
        ensure!(!keep || receipt.outcome.is_some(), "only the node carries out transfers and sends; use `view`");
        if let (Some(state), true) = (receipt.state.take(), keep) {
            instance.state = state;
            instance.balance += call.amount;
        }
        receipt.state = Some(instance.state.clone());
        Ok(receipt)
    }

    fn receive_v1(&mut self, address: ContractAddress, entry: &str, call: &Call, keep: bool) -> Result<Receipt> {
        let deposit = if keep { self.chain.calculate_energy_cost(call.energy) } else { Amount::zero() };
        let mut run = Run::new(&self.chain, call, deposit);
        let mut receipt = run.receive(address, entry)?;
        ensure!(
            self.with_library || !run.interrupted,
            "`invoke` and `upgrade` need protocol 7 or later, and no V0 module"
        );
        let touched_state = run.touched_state();
        let instances = if keep && receipt.succeeded() { run.finish() } else { Vec::new() };

        if self.library_runs(&receipt, call) {
            let balance = self.chain.account_balance(call.invoker);
            let payload = library::payload(&self.chain, address, entry, call);
            let theirs = library::receipt(library::send(&mut self.chain, payload, call, keep));
            receipt = reconcile(receipt, theirs)?;
            match receipt.outcome {
                Some(Outcome::Success) => {
                    for (address, state, balance) in &instances {
                        let theirs = &self.chain.contracts[address];
                        let same = state_hash(state) == state_hash(&theirs.state) && *balance == theirs.self_balance;
                        ensure!(same, "{DIFFERS}: state or balance of {address}");
                    }
                }
                // The library forgets the fee when energy runs out on storage.
                Some(Outcome::OutOfGas) if keep && balance == self.chain.account_balance(call.invoker) => {
                    self.unknown_balances.insert(call.invoker);
                }
                // The node bills a failed query for the states that it published on the way.
                Some(Outcome::Rejected(_) | Outcome::Trapped) if !keep && touched_state => receipt.energy = None,
                _ => {}
            }
        } else {
            for (address, state, balance) in instances {
                let contract = self.chain.contracts.get_mut(&address).context("the instance exists")?;
                (contract.state, contract.self_balance) = (state, balance);
            }
        }
        receipt.state_hash = Some(state_hash(&self.chain.contracts[&address].state));
        Ok(receipt)
    }

    pub fn library_runs(&self, from_engine: &Receipt, call: &Call) -> bool {
        self.with_library && !(call.gas_limited && from_engine.outcome == Some(Outcome::OutOfGas))
    }

    fn balances(&self) -> Map<String, Value> {
        let accounts = self.scenario.accounts.iter().filter(|(_, address, _)| !self.unknown_balances.contains(address));
        let accounts = accounts.map(|(name, address, _)| (name, self.chain.account_balance(*address).map(|all| all.total)));
        let instances = self.instance_names.iter().map(|(name, address)| (name, self.chain.contract_balance(*address)));
        let known = accounts.chain(instances).filter_map(|(name, balance)| Some((name.clone(), balance?.micro_ccd)));
        known.map(|(name, balance)| (name, balance.to_string().into())).collect()
    }
}

const DIFFERS: &str = "the testing library departs from the node's rules here";

/// Joins the engine's receipt (gas) with the library's (NRG), provided that they tell the same story.
fn reconcile(engine: Receipt, library: Receipt) -> Result<Receipt> {
    if matches!(library.outcome, Some(Outcome::OutOfGas | Outcome::Refused)) {
        return Ok(library);
    }
    ensure!(engine.outcome == library.outcome, "{DIFFERS}: {:?} against {:?}", library.outcome, engine.outcome);
    ensure!(library.returned.is_none() || engine.returned == library.returned, "{DIFFERS}: return value");
    ensure!(engine.events == library.events, "{DIFFERS}: events");
    ensure!(engine.state_hash == library.state_hash, "{DIFFERS}: state");
    Ok(Receipt { address: library.address, energy: library.energy, ..engine })
}
