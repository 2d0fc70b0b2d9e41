import type { Receipt } from "../../chain/index.ts";
import { messageOf } from "../../common/errors.ts";
import type { Json } from "../../common/json.ts";
import { ACCOUNTS, templateOf, type Session, type Target } from "../session.ts";
import { byId, fillSelect } from "./elements.ts";

const valueOf = (id: string): string => byId<HTMLInputElement>(id).value;

export class CallForm {
  private readonly choice = byId<HTMLSelectElement>("target");
  private readonly parameter = byId<HTMLTextAreaElement>("args");
  /** What was last typed for each target, by its label. */
  private readonly drafts = new Map<string, string>();
  private session: Session | undefined;
  private targets: Target[] = [];

  constructor(private readonly show: (title: string, receipt: Receipt) => void) {
    fillSelect(byId("sender"), ACCOUNTS);
    this.choice.onchange = () => this.prepare();
    this.parameter.oninput = () => this.drafts.set(this.target.label, this.parameter.value);
    byId("send").onclick = () => this.send("call");
    byId("view").onclick = () => this.send("view");
  }

  /** Lists what a session can be sent, and chooses the first that is wanted. */
  offer(session: Session | undefined, isWanted: (target: Target) => boolean = () => true): void {
    this.session = session;
    this.targets = session?.targets() ?? [];
    fillSelect(
      this.choice,
      this.targets.map(({ label }) => label),
      Math.max(0, this.targets.findIndex(isWanted)),
    );
    byId<HTMLFieldSetElement>("form").disabled = this.targets.length === 0;
    if (this.targets.length > 0) this.prepare();
  }

  /** Fills the form in for the target that is chosen. */
  fill(args: Json | undefined): void {
    this.parameter.value = args === undefined ? "" : JSON.stringify(args, undefined, 2);
    this.drafts.set(this.target.label, this.parameter.value);
    byId<HTMLInputElement>("amount").value = "";
  }

  private get target(): Target {
    return this.targets[this.choice.selectedIndex];
  }

  private prepare(): void {
    const { target } = this;
    this.parameter.value = this.drafts.get(target.label) ?? templateOf(target);
    byId<HTMLButtonElement>("view").disabled = target.instance === undefined;
    byId("naming").hidden = target.instance === undefined || target.entry !== undefined;
    byId("problem").hidden = true;
  }

  send(kind: "call" | "view"): void {
    const { target } = this;
    const session = this.session as Session;
    const fields = {
      sender: valueOf("sender"),
      amount: valueOf("amount"),
      gasLimit: valueOf("gas"),
      parameter: valueOf("args"),
    };
    try {
      const receipt = session.send(kind, target, fields, target.entry ?? valueOf("entry"));
      this.show(kind === "view" ? `view ${target.label}` : target.label, receipt);
      const made = receipt.address && session.chain.world.names.nameOf(receipt.address);
      this.offer(session, ({ instance, label }) => (made ? instance === made : label === target.label));
    } catch (error) {
      byId("problem").textContent = messageOf(error);
      byId("problem").hidden = false;
    }
  }
}
