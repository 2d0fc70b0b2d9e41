import { InputError, within } from "../../../common/errors.ts";
import { decodeText } from "../../../files/index.ts";
import { readLocalFile } from "../../../files/local/index.ts";
import type { Builder } from "../../../tools/modules/build/index.ts";
import { govm } from "../index.ts";
import { buildGoSource } from "./build.ts";

export const govmBuilder: Builder = {
  chain: govm,
  source: "contract.go",
  build({ file, compilerFlags }) {
    if (compilerFlags.length > 0)
      throw new InputError("a govm contract is one file, and Go takes no more flags for it");
    const bytes = readLocalFile(file);
    return buildGoSource(
      file,
      within(file, () => decodeText(bytes)),
    );
  },
};
