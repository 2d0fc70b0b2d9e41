const LOWEST_CODE = -(2 ** 31);

/** The errors of concordium-std 10 and 11, from the lowest i32 up. */
const NAMES = [
  "Unspecified",
  "()",
  "ParseError",
  "LogError::Full",
  "LogError::Malformed",
  "NewContractNameError::MissingInitPrefix",
  "NewContractNameError::TooLong",
  "NewReceiveNameError::MissingDotSeparator",
  "NewReceiveNameError::TooLong",
  "NewContractNameError::ContainsDot",
  "NewContractNameError::InvalidCharacters",
  "NewReceiveNameError::InvalidCharacters",
  "NotPayableError",
  "TransferError::AmountTooLarge",
  "TransferError::MissingAccount",
  "CallContractError::AmountTooLarge",
  "CallContractError::MissingAccount",
  "CallContractError::MissingContract",
  "CallContractError::MissingEntrypoint",
  "CallContractError::MessageFailed",
  "CallContractError::LogicReject",
  "CallContractError::Trap",
  "UpgradeError::MissingModule",
  "UpgradeError::MissingContract",
  "UpgradeError::UnsupportedModuleVersion",
  "QueryAccountBalanceError",
  "QueryContractBalanceError",
];

/** concordium-std's name for a reject code, or undefined for a code of the contract's own. */
export function rejectCodeName(code: number): string | undefined {
  return NAMES[code - LOWEST_CODE];
}
