// The VM's JSON arguments and results, as Go's encoding/json reads and writes them. All strings are byte strings.
import { createScanner, type JSONScanner } from "jsonc-parser";
import { bytesOfText, escapeJson, textOfBytes } from "./go-text.ts";

export interface Parameter {
  type: string;
  value: string;
}

const DEEPEST = 10_000;
/** Go matches keys in any case, by Unicode's folding. */
const KEYS = { params: /^params$/iu, type: /^type$/iu, value: /^value$/iu };
/** A parameter as the encoder writes one that needs no escapes, with what follows it. */
const PLAIN_PARAMETER = /\{"type":"(\w*)","value":"([ !#-[\]-~]*)"\}(?:,|(\]\}$))/y;
const OPENING = '{"Params":[';

/** Joined, these are one parameter or a result. */
export function parameterPieces(type: string, value: string): string[] {
  return ['{"type":"', escapeJson(type), '","value":"', escapeJson(value), '"}'];
}

export function writeParameters(parameters: readonly Parameter[]): string {
  return `${OPENING}${parameters.map(({ type, value }) => parameterPieces(type, value).join("")).join(",")}]}`;
}

/** Gives undefined where Go gives an error. */
export function readParameters(json: string): Parameter[] | undefined {
  return readPlainParameters(json) ?? readAnyParameters(textOfBytes(json));
}

function readPlainParameters(json: string): Parameter[] | undefined {
  if (!json.startsWith(OPENING)) return undefined;
  const parameters: Parameter[] = [];
  PLAIN_PARAMETER.lastIndex = OPENING.length;
  for (let found = PLAIN_PARAMETER.exec(json); found; found = PLAIN_PARAMETER.exec(json)) {
    parameters.push({ type: found[1], value: found[2] });
    if (found[3]) return parameters;
  }
  return undefined;
}

/** `JSON.parse` has Go's grammar, but forgets a key that is repeated, so it only checks. */
function readAnyParameters(json: string): Parameter[] | undefined {
  try {
    JSON.parse(json);
    return new ArgumentsReader(json).read();
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Walks well-formed JSON. As in Go, unknown keys are skipped, and `null` leaves a string or a record as it was. */
class ArgumentsReader {
  private readonly scanner: JSONScanner;
  /** The first character of the token in hand. */
  private token = "";
  private depth = 0;
  /** Go decodes a second `Params` over the elements that the first has left. */
  private slots: Parameter[] = [];
  private count = 0;

  constructor(private readonly json: string) {
    this.scanner = createScanner(json, true);
  }

  read(): Parameter[] {
    this.advance();
    this.readRecord((key) => (KEYS.params.test(key) ? this.readList() : this.skipValue()));
    return this.slots.slice(0, this.count);
  }

  private readList(): void {
    this.count = 0;
    if (this.holds("[")) {
      while (this.advance() !== "]") this.readParameter((this.slots[this.count++] ??= { type: "", value: "" }));
    }
    if (this.count === 0) this.slots = [];
  }

  private readParameter(parameter: Parameter): void {
    this.readRecord((key) => {
      const field = KEYS.type.test(key) ? "type" : KEYS.value.test(key) ? "value" : undefined;
      if (!field) this.skipValue();
      else if (this.holds('"')) parameter[field] = bytesOfText(this.scanner.getTokenValue());
    });
  }

  private readRecord(readMember: (key: string) => void): void {
    if (!this.holds("{")) return;
    while (this.advance() !== "}") {
      const key = this.scanner.getTokenValue();
      this.advance();
      readMember(key);
    }
  }

  private skipValue(): void {
    if (this.token !== "{" && this.token !== "[") return;
    const { depth } = this;
    while (this.depth >= depth) this.advance();
  }

  /** Whether the value in hand is of the kind wanted, rather than null. */
  private holds(opening: string): boolean {
    if (this.token !== opening && this.token !== "n") throw new SyntaxError("a value is of the wrong type");
    return this.token === opening;
  }

  private advance(): string {
    do {
      this.scanner.scan();
      this.token = this.json[this.scanner.getTokenOffset()];
    } while (this.token === "," || this.token === ":");
    if (this.token === "{" || this.token === "[") this.depth++;
    else if (this.token === "}" || this.token === "]") this.depth--;
    if (this.depth > DEEPEST) throw new SyntaxError("nested too deeply");
    return this.token;
  }
}
