// Writes the reference of the command line from the commands' own definitions.
import { Command } from "commander";
import { COMMAND_GROUPS } from "../../../src/cli/commands.ts";

const cell = (text) => text.replaceAll("|", "\\|").replace(/</g, "&lt;");
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

/** Each command by its full name, such as `db verify`, with the heading that `--help` lists it under. */
export async function allCommands() {
  const found = [];
  const add = (group, name, command) => {
    found.push({ group, name, command });
    for (const each of command.commands) add(group, `${name} ${each.name()}`, each);
  };
  for (const [group, listings] of Object.entries(COMMAND_GROUPS)) {
    for (const [name, { summary, load }] of Object.entries(listings)) {
      const command = new Command(name).description(summary);
      (await load()).define(command);
      add(group, name, command);
    }
  }
  return found;
}

export function commandReference(commands) {
  const sections = commands.map(({ group, name, command }, index) => {
    const heading = commands[index - 1]?.group === group ? "" : `## ${group}\n\n`;
    return `${heading}### ${name}\n\n${sectionOf(name, command)}`;
  });
  return `# Reference of the commands

This page lists every argument and flag, as \`tollway help COMMAND\` does. [The command line](../cli.md) shows how to use them.
\`npm run docs\` writes it from the commands' definitions.

${sections.join("\n")}`;
}

function sectionOf(name, command) {
  const help = command.createHelp();
  const rows = [
    ...command.registeredArguments.map((each) => [each.name(), help.argumentDescription(each)]),
    ...command.options
      .filter(({ hidden }) => !hidden)
      .map((each) => [each.flags, (each.mandatory ? "required: " : "") + help.optionDescription(each)]),
  ];
  const table = rows.map(([term, about]) => `| \`${term.replaceAll("|", "\\|")}\` | ${cell(about)} |\n`).join("");
  const head = `\`tollway ${name} ${command.usage()}\`\n\n${sentence(command.description())}\n`;
  return rows.length === 0 ? head : `${head}\n| Argument or flag | Meaning |\n| --- | --- |\n${table}`;
}
