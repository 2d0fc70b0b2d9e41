//! A Wasm memory cannot shrink, and most contracts grow theirs in every call. So the size that a contract sees becomes a
//! global, which can be set back like the others.
use parity_wasm::builder;
use parity_wasm::elements::Instruction::*;
use parity_wasm::elements::{BlockType, External, ImportCountType, Instructions, Module, ValueType};

/// Exports the size as `restore-pages`, and each other mutable global as `restore-INDEX`.
pub fn make_restorable(mut module: Module) -> Module {
    let (pages, grow) = (module.globals_space() as u32, module.functions_space() as u32);
    for body in module.code_section_mut().into_iter().flat_map(|section| section.bodies_mut()) {
        for instruction in body.code_mut().elements_mut() {
            match instruction {
                CurrentMemory(_) => *instruction = GetGlobal(pages),
                GrowMemory(_) => *instruction = Call(grow),
                _ => {}
            }
        }
    }
    let mut exports = mutable_globals(&module);
    exports.push(("restore-pages".into(), pages));
    let initial = I32Const(initial_pages(&module) as i32);
    let mut built = builder::from_module(module);
    built.push_global(builder::global().with_type(ValueType::I32).mutable().init_expr(initial).build());
    let signature = builder::signature().with_param(ValueType::I32).with_result(ValueType::I32).build_sig();
    built.push_function(
        builder::function().with_signature(signature).body().with_instructions(growth(pages)).build().build(),
    );
    for (name, index) in exports {
        built.push_export(builder::export().field(&name).internal().global(index).build());
    }
    built.build()
}

fn mutable_globals(module: &Module) -> Vec<(String, u32)> {
    let first = module.import_count(ImportCountType::Global) as u32;
    let globals = module.global_section().into_iter().flat_map(|section| section.entries()).zip(first..);
    globals
        .filter(|(global, _)| global.global_type().is_mutable())
        .map(|(_, at)| (format!("restore-{at}"), at))
        .collect()
}

fn initial_pages(module: &Module) -> u32 {
    let imports = module.import_section().into_iter().flat_map(|section| section.entries());
    let imported = imports.filter_map(|import| match import.external() {
        External::Memory(memory) => Some(memory),
        _ => None,
    });
    let own = module.memory_section().into_iter().flat_map(|section| section.entries());
    imported.chain(own).next().map_or(0, |memory| memory.limits().initial())
}

/// Grows the real memory only where an earlier call has not.
#[rustfmt::skip]
fn growth(pages: u32) -> Instructions {
    Instructions::new(vec![
        GetGlobal(pages), GetLocal(0), I32Add, TeeLocal(0), CurrentMemory(0), I32GtU,
        If(BlockType::NoResult),
            GetLocal(0), CurrentMemory(0), I32Sub, GrowMemory(0), I32Const(-1), I32Eq,
            If(BlockType::NoResult), I32Const(-1), Return, End,
        End,
        GetGlobal(pages), GetLocal(0), SetGlobal(pages),
        End,
    ])
}
