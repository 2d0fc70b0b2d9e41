//! Takes payments, rewards them by tier, and buys points back at one microCCD each.

use crate::{Credit, Error, Outcome};
use concordium_std::*;

#[derive(Serial, DeserialWithState)]
#[concordium(state_parameter = "StateApi")]
struct State {
    scheme: ContractAddress,
    /// From the least payment of each tier to the points that it earns.
    tiers: StateBTreeMap<Amount, u64>,
}

#[derive(Serialize, SchemaType)]
struct Tier {
    from: Amount,
    points: u64,
}

#[derive(Serialize, SchemaType)]
struct Terms {
    scheme: ContractAddress,
    tiers: Vec<Tier>,
}

impl State {
    fn reward(&self, payment: Amount) -> Option<u64> {
        let tier = self.tiers.eq_or_lower(&payment)?;
        self.tiers.get(&tier).map(|points| *points)
    }
}

#[init(contract = "shop", parameter = "Terms")]
fn init(ctx: &InitContext, builder: &mut StateBuilder) -> InitResult<State> {
    let Terms { scheme, tiers } = ctx.parameter_cursor().get()?;
    let mut state = State { scheme, tiers: builder.new_btree_map() };
    for Tier { from, points } in tiers {
        ensure!(state.tiers.insert(from, points).is_none(), Error::BadParameter.into());
    }
    Ok(state)
}

#[receive(contract = "shop", name = "buy", error = "Error", payable, mutable)]
fn buy(ctx: &ReceiveContext, host: &mut Host<State>, payment: Amount) -> Outcome {
    if let Some(points) = host.state().reward(payment) {
        let (scheme, credit) = (host.state().scheme, Credit { customer: ctx.invoker(), points });
        host.invoke_contract(&scheme, &credit, EntrypointName::new_unchecked("award"), Amount::zero())?;
    }
    Ok(())
}

#[receive(contract = "shop", name = "payOut", parameter = "Credit", error = "Error")]
fn pay_out(ctx: &ReceiveContext, host: &Host<State>) -> Outcome {
    ensure!(ctx.sender().matches_contract(&host.state().scheme), Error::Unauthorized);
    let Credit { customer, points } = ctx.parameter_cursor().get()?;
    Ok(host.invoke_transfer(&customer, Amount::from_micro_ccd(points))?)
}

#[receive(contract = "shop", name = "tiers", return_value = "Vec<Tier>")]
fn tiers(_ctx: &ReceiveContext, host: &Host<State>) -> ReceiveResult<Vec<Tier>> {
    Ok(host.state().tiers.iter().map(|(from, points)| Tier { from: *from, points: *points }).collect())
}

#[receive(contract = "shop", name = "upgrade", parameter = "ModuleReference", error = "Error", low_level)]
fn upgrade(ctx: &ReceiveContext, host: &mut LowLevelHost) -> Outcome {
    crate::upgrade(ctx, host)
}
