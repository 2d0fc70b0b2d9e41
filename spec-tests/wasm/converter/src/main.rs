//! usage: wast-to-json WAST_FOLDER JSON_FOLDER
//! Writes each script of the Wasm test suite as an array of commands, with its modules inline as Base64.
use base64::{engine::general_purpose::STANDARD, Engine};
use serde_json::Value;
use std::{collections::HashMap, env, error::Error, fs, path::Path};
use wast::{lexer::Lexer, parser::ParseBuffer};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [source, target] = &arguments[..] else {
        return Err("usage: wast-to-json WAST_FOLDER JSON_FOLDER".into());
    };
    fs::create_dir_all(target)?;
    for entry in fs::read_dir(source)? {
        let path = entry?.path();
        if path.extension().is_none_or(|extension| extension != "wast") {
            continue;
        }
        let commands = convert(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        if !commands.is_empty() {
            let name = path.file_name().ok_or("a script has no name")?;
            fs::write(Path::new(target).join(name).with_extension("json"), serde_json::to_string(&commands)?)?;
        }
    }
    Ok(())
}

fn convert(path: &Path) -> Result<Vec<Value>> {
    let text = fs::read_to_string(path)?;
    let mut lexer = Lexer::new(&text);
    // names.wast has such characters on purpose.
    lexer.allow_confusing_unicode(true);
    let buffer = ParseBuffer::new_with_lexer(lexer)?;
    let name = path.to_string_lossy();
    let script = json_from_wast::Opts::default().convert(&name, &text, wast::parser::parse(&buffer)?)?;
    let files: HashMap<_, _> = script.wasms.iter().cloned().collect();
    let mut commands = Vec::new();
    for command in &script.commands {
        let mut command = serde_json::to_value(command)?;
        if command["module_type"] == "text" && command["type"] == "assert_malformed" {
            continue;
        }
        if let Some(file) = command["binary_filename"].as_str().or(command["filename"].as_str()) {
            command["base64"] = STANDARD.encode(&files[file]).into();
        }
        commands.push(command);
    }
    Ok(commands)
}
