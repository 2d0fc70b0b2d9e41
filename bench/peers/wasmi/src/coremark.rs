//! CoreMark, which sizes its run by the clock. A scripted clock makes it do the same work on every engine.

use crate::timing::measure;
use anyhow::Result;
use serde_json::{json, Value};
use std::{num::NonZeroUsize, slice::Iter};
use wasmi::{Caller, Error, Linker, Module};

pub fn time(module: &Module, repeats: NonZeroUsize, readings: &[u32]) -> Result<Value> {
    let mut linker = Linker::new(module.engine());
    linker.func_wrap("env", "clock_ms", |mut caller: Caller<Iter<u32>>| {
        caller.data_mut().next().copied().ok_or_else(|| Error::new("the clock was read more often than scripted"))
    })?;
    let new_clock = || readings.iter();
    measure(module, &linker, repeats, new_clock, |store, instance| {
        let score = instance.get_typed_func::<(), f32>(&*store, "run")?.call(&mut *store, ())?;
        Ok(json!({ "score": f64::from(score), "clockReads": readings.len() - store.data().len() }))
    })
}
