//! Concordium entrypoints that only read their parameter and write their output.

use crate::timing::measure;
use anyhow::{ensure, Context, Result};
use serde_json::{json, Value};
use std::num::NonZeroUsize;
use wasmi::{Caller, Error, Extern, Linker, Module};

struct Host {
    parameter: Vec<u8>,
    output: Vec<u8>,
}

pub fn time(module: &Module, repeats: NonZeroUsize, export: &str, parameter: &[u8]) -> Result<Value> {
    let mut linker = Linker::new(module.engine());
    linker.func_wrap("concordium", "get_parameter_size", get_parameter_size)?;
    linker.func_wrap("concordium", "get_parameter_section", get_parameter_section)?;
    linker.func_wrap("concordium", "write_output", write_output)?;
    let new_host = || Host { parameter: parameter.to_vec(), output: Vec::new() };
    measure(module, &linker, repeats, new_host, |store, instance| {
        let entrypoint = instance.get_typed_func::<i64, i32>(&*store, export);
        let code = entrypoint.with_context(|| format!("{export} is not an entrypoint"))?.call(&mut *store, 0)?;
        ensure!(code >= 0, "the contract rejected the call with code {code}");
        Ok(json!({ "returnHex": hex::encode(&store.data().output) }))
    })
}

fn get_parameter_size(caller: Caller<Host>, _index: u32) -> u32 {
    caller.data().parameter.len() as u32
}

fn get_parameter_section(
    mut caller: Caller<Host>,
    _index: u32,
    pointer: u32,
    length: u32,
    offset: u32,
) -> Result<u32, Error> {
    let (destination, host) = region(&mut caller, pointer, length)?;
    let rest = host.parameter.get(offset as usize..).ok_or_else(|| Error::new("a read starts past the parameter"))?;
    let count = rest.len().min(destination.len());
    destination[..count].copy_from_slice(&rest[..count]);
    Ok(count as u32)
}

fn write_output(mut caller: Caller<Host>, pointer: u32, length: u32, offset: u32) -> Result<u32, Error> {
    let (source, Host { output, .. }) = region(&mut caller, pointer, length)?;
    let (start, end) = (offset as usize, offset as usize + source.len());
    if start > output.len() {
        return Err(Error::new("a write starts past the output"));
    }
    output.resize(end.max(output.len()), 0);
    output[start..end].copy_from_slice(source);
    Ok(length)
}

fn region<'a>(caller: &'a mut Caller<Host>, pointer: u32, length: u32) -> Result<(&'a mut [u8], &'a mut Host), Error> {
    let memory = caller.get_export("memory").and_then(Extern::into_memory);
    let (bytes, host) = memory.ok_or_else(|| Error::new("the module exports no memory"))?.data_and_store_mut(caller);
    let range = pointer as usize..pointer as usize + length as usize;
    Ok((bytes.get_mut(range).ok_or_else(|| Error::new("a host call points outside memory"))?, host))
}
