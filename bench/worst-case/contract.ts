export interface SlowProgram {
  readonly name: string;
  readonly imports?: string;
  readonly functions?: string;
  readonly locals?: string;
  /** Of the entrypoint `slow.run`. It may use the locals and globals that `contractText` declares. */
  readonly body: string;
  /** Whether it ends by itself. Its time is then set against all that the transaction pays, at 1,000 gas to the NRG. */
  readonly runsWhole?: boolean;
}

export function endless(body: string): string {
  return `(loop $again ${body} (br $again))`;
}

/** The operands come from memory, so that they are no constants. `$i32` stays zero unless a program sets it. */
export function contractText({ imports = "", functions = "", locals = "", body }: SlowProgram): string {
  return `(module ${imports}
    (memory 2)
    (data (i32.const 0) "\\c3\\f1\\97\\e5\\5b\\2d\\b4\\f7\\2b\\61\\07\\19\\03\\00\\00\\00")
    (global $i32 (mut i32) (i32.const 0))
    (global $i64 (mut i64) (i64.const 0))
    ${functions}
    (func (export "init_slow") (param i64) (result i32) (return (i32.const 0)))
    (func (export "slow.run") (param i64) (result i32)
      (local $address i32) (local $i32_0 i32) (local $i32_1 i32) (local $i32_seed i32)
      (local $i64_0 i64) (local $i64_1 i64) (local $i64_seed i64) (local $handle i64) (local $spare i64) ${locals}
      (local.set $address (i32.load8_u (i32.const 8)))
      (local.set $i32_0 (local.tee $i32_seed (i32.load (i32.const 0))))
      (local.set $i32_1 (i32.load16_u (i32.const 8)))
      (local.set $i64_0 (local.tee $i64_seed (i64.load (i32.const 0))))
      (local.set $i64_1 (i64.load (i32.const 8)))
      ${body}
      (return (i32.const 0))))`;
}
