//! Who holds what, and who may spend for whom.

use crate::{Error, Fault, Outcome, TokenAmount};
use concordium_cis2::{OperatorUpdate, TokenAmountU64};
use concordium_std::*;

#[derive(Serial, DeserialWithState)]
#[concordium(state_parameter = "S")]
pub struct State<S: HasStateApi = StateApi> {
    supply: u64,
    balances: StateMap<Address, u64, S>,
    /// Pairs of owner and operator.
    operators: StateSet<(Address, Address), S>,
    /// Boxed, so that a transfer does not pay for reading it.
    metadata_url: StateBox<MetadataUrl, S>,
}

impl State {
    pub fn new(builder: &mut StateBuilder, metadata_url: MetadataUrl) -> Self {
        Self {
            supply: 0,
            balances: builder.new_map(),
            operators: builder.new_set(),
            metadata_url: builder.new_box(metadata_url),
        }
    }

    pub fn supply(&self) -> TokenAmount {
        self.supply.into()
    }

    pub fn metadata_url(&self) -> MetadataUrl {
        self.metadata_url.get().clone()
    }

    pub fn balance(&self, holder: Address) -> TokenAmount {
        self.balances.get(&holder).map_or(0, |balance| *balance).into()
    }

    pub fn is_operator(&self, owner: Address, operator: Address) -> bool {
        self.operators.contains(&(owner, operator))
    }

    pub fn update_operator(&mut self, owner: Address, operator: Address, update: &OperatorUpdate) {
        match update {
            OperatorUpdate::Add => self.operators.insert((owner, operator)),
            OperatorUpdate::Remove => self.operators.remove(&(owner, operator)),
        };
    }

    pub fn mint(&mut self, owner: Address, TokenAmountU64(amount): TokenAmount) -> Outcome {
        self.supply = self.supply.checked_add(amount).ok_or(Error::Custom(Fault::SupplyOverflow))?;
        self.credit(owner, amount);
        Ok(())
    }

    pub fn transfer(&mut self, from: Address, to: Address, TokenAmountU64(amount): TokenAmount) -> Outcome {
        concordium_dbg!("moving {} from {:?} to {:?}", amount, from, to);
        // CIS-2 lets anyone send nothing, even an address that has never held the token.
        if amount > 0 {
            self.debit(from, amount)?;
            self.credit(to, amount);
        }
        Ok(())
    }

    fn debit(&mut self, holder: Address, amount: u64) -> Outcome {
        let mut balance = self.balances.get_mut(&holder).ok_or(Error::InsufficientFunds)?;
        *balance = balance.checked_sub(amount).ok_or(Error::InsufficientFunds)?;
        Ok(())
    }

    /// No balance exceeds the supply, so this cannot overflow.
    fn credit(&mut self, holder: Address, amount: u64) {
        *self.balances.entry(holder).or_insert(0) += amount;
    }
}
