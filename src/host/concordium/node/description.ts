/** These are the fields that several versions of a message share. */
const POOL_PARAMETERS = `
  Rate euroPerEnergy = 2; Rate microCcdPerEuro = 3; Two cooldowns = 4; Paydays paydays = 5; Whole accountCreationLimit = 6;
  Two mint = 7; Two fees = 8; GasRewards gasRewards = 9; Bytes foundation = 10; Pools pools = 11; Governors rootKeys = 12;
  Governors level1Keys = 13; Authorities level2Keys = 14;`;
const SUPPLY = "Whole total = 1; Whole encrypted = 2; Whole baking = 3; Whole finalization = 4; Whole gas = 5;";
/** Each of the 22 kinds of chain update has a sequence number, and all are alike here. */
const UPDATE_QUEUES = Array.from({ length: 22 }, (_, index) => `Whole queue${index} = ${index + 1};`).join(" ");

/**
 * The messages that the node serves, as far as it uses them. Only field numbers and kinds show on the wire, so the many
 * messages that wrap one value are three here, and a reply's alternatives are plain fields of which one is set.
 */
export const DESCRIPTION = `
syntax = "proto3";

message Empty {}
message Bytes { bytes value = 1; }
message Whole { uint64 value = 1; }
message Text { string value = 1; }
message Contract { uint64 index = 1; uint64 subindex = 2; }
message Address { Bytes account = 1; Contract contract = 2; }
message ModuleSource { Bytes v0 = 1; Bytes v1 = 2; }

message KeySignatures { map<uint32, Bytes> byKey = 1; }
message Signatures { map<uint32, KeySignatures> byCredential = 1; }
message Header { Bytes sender = 1; Whole nonce = 2; Whole energy = 3; Whole expiry = 5; Bytes sponsor = 6; }
message Init { Whole amount = 1; Bytes module = 2; Text name = 3; Bytes parameter = 4; }
message Update { Whole amount = 1; Contract address = 2; Text name = 3; Bytes parameter = 4; }
message Transfer { Whole amount = 1; Bytes to = 2; Bytes memo = 3; }
message Payload {
  oneof kind {
    bytes raw = 1; ModuleSource deploy = 2; Init init = 3; Update update = 4; Transfer transfer = 5;
    Transfer transferWithMemo = 6; Bytes registerData = 7;
  }
}
message Transaction { Signatures signatures = 1; Header header = 2; Payload payload = 3; }
message BothSignatures { Signatures sender = 1; Signatures sponsor = 2; }
message TransactionV1 { BothSignatures signatures = 1; Header header = 2; Payload payload = 3; }
message BlockItem {
  oneof kind { Transaction v0 = 1; Empty credential = 2; Empty chainUpdate = 3; TransactionV1 v1 = 4; bytes raw = 5; }
}
message Unsigned { Header header = 1; Payload payload = 2; }
message ListedItem { Bytes hash = 1; Transaction v0 = 2; TransactionV1 v1 = 5; }

message MissingFunction { Bytes module = 1; Text name = 2; }
message Shortfall { Address address = 1; Whole amount = 2; }
message Rejection { int32 code = 1; Contract address = 2; Text name = 3; Bytes parameter = 4; }
message RejectReason {
  Empty ModuleNotWF = 1; Bytes ModuleHashAlreadyExists = 2; Bytes InvalidAccountReference = 3;
  MissingFunction InvalidInitMethod = 4; MissingFunction InvalidReceiveMethod = 5; Bytes InvalidModuleReference = 6;
  Contract InvalidContractAddress = 7; Empty RuntimeFailure = 8; Shortfall AmountTooLarge = 9;
  Empty SerializationFailure = 10; Empty OutOfEnergy = 11; Rejection RejectedInit = 12; Rejection RejectedReceive = 13;
  Empty NonExistentCredentialID = 21; Empty InvalidCredentialKeySignThreshold = 24; Empty ZeroScheduledAmount = 29;
  Empty NonIncreasingSchedule = 30; Empty FirstScheduledReleaseExpired = 31; Bytes ScheduledSelfTransfer = 32;
  Empty CredentialHolderDidNotSign = 37;
}
message Initialized {
  uint32 version = 1; Bytes module = 2; Contract address = 3; Whole amount = 4; Text name = 5;
  repeated Bytes events = 6; Bytes parameter = 7;
}
message Updated {
  uint32 version = 1; Contract address = 2; Address instigator = 3; Whole amount = 4; Bytes parameter = 5;
  Text name = 6; repeated Bytes events = 7;
}
message Transferred { Contract from = 1; Whole amount = 2; Bytes to = 3; }
message Interrupted { Contract address = 1; repeated Bytes events = 2; }
message Resumed { Contract address = 1; bool success = 2; }
message Upgraded { Contract address = 1; Bytes from = 2; Bytes to = 3; }
message TraceElement {
  Updated updated = 1; Transferred transferred = 2; Interrupted interrupted = 3; Resumed resumed = 4;
  Upgraded upgraded = 5;
}
message Trace { repeated TraceElement elements = 1; }
message NoEffect { optional uint32 type = 1; RejectReason reason = 2; }
message Release { Whole time = 1; Whole amount = 2; repeated Bytes transactions = 3; }
message Scheduled { Bytes to = 1; repeated Release releases = 2; Bytes memo = 3; }
message Effects {
  NoEffect none = 1; Bytes deployed = 2; Initialized initialized = 3; Trace updated = 4; Transfer transferred = 5;
  Scheduled scheduled = 14; Bytes keysUpdated = 15; Bytes registered = 17;
}
message Sponsorship { Whole cost = 1; Bytes sponsor = 2; }
message Details { Whole cost = 1; Bytes sender = 2; Effects effects = 3; Sponsorship sponsorship = 4; }
message Summary { Whole index = 1; Whole energy = 2; Bytes hash = 3; Details details = 4; }
// A summary is kept encoded, and on the wire an embedded message is its bytes.
message SummaryInBlock { Bytes block = 1; bytes summary = 2; }
message Finalized { SummaryInBlock outcome = 1; }
message ItemStatus { Empty received = 1; Finalized finalized = 3; }

message RelativeHeight { Whole era = 1; Whole height = 2; }
message BlockChoice {
  oneof kind { Empty best = 1; Empty lastFinal = 2; Bytes hash = 3; Whole height = 4; RelativeHeight relative = 5; }
}
message RequestAtBlock { BlockChoice block = 1; }
message AncestorsRequest { BlockChoice block = 1; uint64 amount = 2; }
message AbsoluteHeight { Whole height = 1; }
message HeightChoice { AbsoluteHeight absolute = 1; RelativeHeight relative = 2; }
message BlockHashes { repeated Bytes blocks = 1; }
message BlockNotice { Bytes hash = 1; Whole height = 2; }
message BlockInfo {
  Bytes hash = 1; Whole height = 2; Bytes parent = 3; Bytes lastFinal = 4; Whole era = 5; Whole eraHeight = 6;
  Whole received = 7; Whole arrived = 8; Whole slot = 9; Whole time = 10; Whole baker = 11; bool finalized = 12;
  uint32 count = 13; Whole energy = 14; uint32 size = 15; Bytes stateHash = 16; uint32 protocol = 17; Whole round = 18;
  Whole epoch = 19;
}
message ConsensusInfo {
  Bytes best = 1; Bytes genesis = 2; Whole genesisTime = 3; Whole slotDuration = 4; Whole epochDuration = 5;
  Bytes lastFinal = 6; Whole bestHeight = 7; Whole lastFinalHeight = 8; Whole lastFinalTime = 24; uint32 protocol = 27;
  Whole era = 28; Bytes eraGenesis = 29; Whole eraGenesisTime = 30; Whole timeout = 31; Whole round = 32;
  Whole epoch = 33; Whole triggerTime = 34;
}

message ModuleRequest { BlockChoice block = 1; Bytes module = 2; }
message InstanceRequest { BlockChoice block = 1; Contract address = 2; bytes key = 3; }
message Instance { Bytes state = 1; Bytes owner = 2; Whole amount = 3; repeated Text methods = 4; Text name = 5; Bytes module = 6; }
message InstanceInfo { Instance v0 = 1; Instance v1 = 2; }
message StateEntry { bytes key = 1; bytes value = 2; }
message InvokeRequest {
  BlockChoice block = 1; Address invoker = 2; Contract address = 3; Whole amount = 4; Text name = 5;
  Bytes parameter = 6; Whole energy = 7;
}
message InvokeSuccess { optional bytes returned = 1; Whole energy = 2; repeated TraceElement elements = 3; }
message InvokeFailure { optional bytes returned = 1; Whole energy = 2; RejectReason reason = 3; }
message InvokeReply { InvokeSuccess success = 1; InvokeFailure failure = 2; }

message NextNonce { Whole nonce = 1; bool allFinal = 2; }
message AccountChoice { Bytes address = 1; Bytes credential = 2; Whole index = 3; }
message AccountRequest { BlockChoice block = 1; AccountChoice account = 2; }
message Keys { map<uint32, Bytes> keys = 1; Whole threshold = 2; }
message Month { uint32 year = 1; uint32 month = 2; }
message Policy { Month createdAt = 1; Month validTo = 2; map<uint32, bytes> attributes = 3; }
message InitialCredential { Keys keys = 1; Bytes id = 2; Whole provider = 3; Policy policy = 4; }
message Credential { InitialCredential initial = 1; }
message Schedule { Whole total = 1; repeated Release releases = 2; }
message StakeTarget { Empty passive = 1; }
message Delegation { Whole amount = 1; StakeTarget target = 3; }
message Stake { Delegation delegator = 2; }
message AccountDue { Whole index = 1; Whole time = 2; }
message EncryptedBalance { Bytes own = 1; }
message AccountInfo {
  Whole nonce = 1; Whole amount = 2; Schedule schedule = 3; map<uint32, Credential> credentials = 4; Whole threshold = 5;
  EncryptedBalance encrypted = 6; Bytes encryptionKey = 7; Whole index = 8; Stake stake = 9; Bytes address = 10;
  Whole available = 12;
}

message DryRunInvoke {
  Address invoker = 1; Contract address = 2; Whole amount = 3; Text name = 4; Bytes parameter = 5; Whole energy = 6;
}
message DryRunQuery { oneof kind { AccountChoice account = 1; Contract instance = 2; DryRunInvoke invoke = 3; } }
message Mint { Bytes account = 1; Whole amount = 2; }
message Signer { uint32 credential = 1; uint32 key = 2; }
message DryRunTransaction { Bytes sender = 1; Whole energy = 2; Payload payload = 3; repeated Signer signatures = 4; }
message DryRunOperation { oneof kind { Whole time = 1; Mint mint = 2; DryRunTransaction transaction = 3; } }
message DryRunRequest { BlockChoice load = 1; DryRunQuery query = 2; DryRunOperation operation = 3; }
message DryRunError {
  Empty noState = 1; Empty noBlock = 2; Empty noAccount = 3; Empty noInstance = 4; One overLimit = 5; Two tooPoor = 6;
  One tooLittleEnergy = 8; InvokeFailure invokeFailed = 9;
}
message Loaded { Whole time = 1; Bytes block = 2; uint32 protocol = 3; }
message Executed { Whole energy = 1; Details details = 2; optional bytes returned = 3; }
message DryRunSuccess {
  Loaded loaded = 1; AccountInfo account = 2; InstanceInfo instance = 3; InvokeSuccess invoked = 4; Empty timeSet = 5;
  Empty minted = 6; Executed executed = 7;
}
message DryRunReply { DryRunError error = 1; DryRunSuccess success = 2; Whole quota = 3; }

// A rate of minting is typed Empty, which on the wire is a rate of 0.
message Ratio { uint64 numerator = 1; uint64 denominator = 2; }
message Rate { Ratio value = 1; }
message One { Whole first = 1; }
message Two { Whole first = 1; Whole second = 2; }
message Timeouts { Whole base = 1; Ratio increase = 2; Ratio decrease = 3; }
message Consensus { Timeouts timeouts = 1; Whole leastBlockTime = 2; Whole blockEnergy = 3; }
message Paydays { One period = 1; Empty mint = 2; }
message GasRewards { Whole baker = 1; Whole finalization = 2; Whole accountCreation = 3; Whole chainUpdate = 4; }
message Commissions { Two finalization = 1; Two baking = 2; Two transaction = 3; }
message Pools {
  Whole finalization = 1; Whole baking = 2; Whole transaction = 3; Commissions bounds = 4; Whole leastEquity = 5;
  One capitalBound = 6; Rate leverage = 7;
}
message Governors { repeated Bytes keys = 1; Whole threshold = 2; }
message Quorum { repeated Whole members = 1; Whole threshold = 2; }
message FirstAuthorities {
  repeated Bytes keys = 1; Quorum emergency = 2; Quorum protocol = 3; Quorum consensus = 4; Quorum euroPerEnergy = 5;
  Quorum microCcdPerEuro = 6; Quorum foundation = 7; Quorum mint = 8; Quorum fees = 9; Quorum gasRewards = 10;
  Quorum pools = 11; Quorum revokers = 12; Quorum providers = 13;
}
message Authorities { FirstAuthorities first = 1; Quorum cooldown = 2; Quorum time = 3; Quorum tokens = 4; }
message Committee { uint32 least = 1; uint32 most = 2; Whole stakeThreshold = 3; }
message FirstMint { Empty perSlot = 1; Whole baking = 2; Whole finalization = 3; }
message FirstParameters {
  One difficulty = 1; Rate euroPerEnergy = 2; Rate microCcdPerEuro = 3; Whole cooldownEpochs = 4;
  Whole accountCreationLimit = 5; FirstMint mint = 6; Two fees = 7; GasRewards gasRewards = 8; Bytes foundation = 9;
  Whole leastStake = 10; Governors rootKeys = 11; Governors level1Keys = 12; FirstAuthorities level2Keys = 13;
}
message SlotParameters { One difficulty = 1; ${POOL_PARAMETERS} }
message RoundParameters { Consensus consensus = 1; ${POOL_PARAMETERS} Committee committee = 15; Whole validatorScore = 16; }
message ChainParameters { FirstParameters v0 = 1; SlotParameters v1 = 2; RoundParameters v2 = 3; RoundParameters v3 = 4; }
message UpdateNumbers { ${UPDATE_QUEUES} }
message Generators { string genesis = 1; bytes rangeProofs = 2; bytes commitmentKey = 3; }

message FirstSupply { ${SUPPLY} uint32 protocol = 6; }
message Supply { ${SUPPLY} Whole foundation = 6; Whole payday = 7; Empty mint = 8; Whole staked = 9; uint32 protocol = 10; }
message Tokenomics { FirstSupply v0 = 1; Supply v1 = 2; }
message Commission { Whole finalization = 1; Whole baking = 2; Whole transaction = 3; }
message PassivePool { Whole capital = 1; Commission commission = 2; Whole fees = 3; Whole paydayCapital = 4; Whole allCapital = 5; }
message Delegator { Bytes account = 1; Whole stake = 2; }

message Branch { Bytes hash = 1; }
message Election { One difficulty = 1; Bytes nonce = 2; }
message Finalization { Empty none = 1; }
message EraChoice { Whole era = 1; }
message EpochInEra { Whole era = 1; Whole epoch = 2; }
message EpochChoice { EpochInEra relative = 1; BlockChoice block = 2; }
message Certificate { Bytes block = 1; Whole round = 2; Whole epoch = 3; Bytes signature = 4; }
message KeptRound { Whole lastBaked = 3; }
message Round { Whole round = 1; Certificate certified = 2; Whole epoch = 5; Whole timeout = 7; }
message Electorate { Whole stake = 3; Whole finalizerStake = 4; Bytes hash = 5; }
message Validators { Electorate previous = 1; Whole payday = 4; }
message ConsensusStatus {
  Bytes genesis = 1; KeptRound kept = 2; Round round = 3; uint64 pending = 4; Empty blocks = 6; Whole genesisHeight = 10;
  Bytes lastFinal = 11; Whole lastFinalHeight = 12; Validators validators = 14;
}

message Network { Text id = 1; }
message Role { Empty passive = 2; }
message NodeInfo { string version = 1; Whole time = 3; Whole uptime = 4; Network network = 5; Role node = 7; }
`;
