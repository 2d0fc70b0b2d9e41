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

message MissingFunction { Bytes module = 1; Text name = 2; }
message Shortfall { Address address = 1; Whole amount = 2; }
message Rejection { int32 code = 1; Contract address = 2; Text name = 3; Bytes parameter = 4; }
message RejectReason {
  Empty ModuleNotWF = 1; Bytes ModuleHashAlreadyExists = 2; Bytes InvalidAccountReference = 3;
  MissingFunction InvalidInitMethod = 4; MissingFunction InvalidReceiveMethod = 5; Bytes InvalidModuleReference = 6;
  Contract InvalidContractAddress = 7; Empty RuntimeFailure = 8; Shortfall AmountTooLarge = 9;
  Empty SerializationFailure = 10; Empty OutOfEnergy = 11; Rejection RejectedInit = 12; Rejection RejectedReceive = 13;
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
message Effects { NoEffect none = 1; Bytes deployed = 2; Initialized initialized = 3; Trace updated = 4; Transfer transferred = 5; }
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
message Schedule { Whole total = 1; }
message EncryptedBalance { Bytes own = 1; }
message AccountInfo {
  Whole nonce = 1; Whole amount = 2; Schedule schedule = 3; map<uint32, Credential> credentials = 4; Whole threshold = 5;
  EncryptedBalance encrypted = 6; Bytes encryptionKey = 7; Whole index = 8; Bytes address = 10; Whole available = 12;
}

// Of the chain's parameters, those typed Empty have no meaning here. They are sent because clients insist on them.
message Ratio { uint64 numerator = 1; uint64 denominator = 2; }
message Rate { Ratio value = 1; }
message One { Empty first = 1; }
message Two { Empty first = 1; Empty second = 2; }
message Timeouts { Empty base = 1; Ratio increase = 2; Ratio decrease = 3; }
message Consensus { Timeouts timeouts = 1; Empty leastBlockTime = 2; Whole blockEnergy = 3; }
message Paydays { One period = 1; Empty mint = 2; }
message GasRewards { Empty baker = 1; Empty accountCreation = 3; Empty chainUpdate = 4; }
message Commissions { Two finalization = 1; Two baking = 2; Two transaction = 3; }
message Pools {
  Empty finalization = 1; Empty baking = 2; Empty transaction = 3; Commissions bounds = 4; Empty leastEquity = 5;
  One capitalBound = 6; Rate leverage = 7;
}
message Quorum { Empty threshold = 2; }
message FirstAuthorities {
  Quorum emergency = 2; Quorum protocol = 3; Quorum consensus = 4; Quorum euroPerEnergy = 5; Quorum microCcdPerEuro = 6;
  Quorum foundation = 7; Quorum mint = 8; Quorum fees = 9; Quorum gasRewards = 10; Quorum pools = 11;
  Quorum revokers = 12; Quorum providers = 13;
}
message Authorities { FirstAuthorities first = 1; Quorum cooldown = 2; Quorum time = 3; }
message Committee { Empty stakeThreshold = 3; }
message Parameters {
  Consensus consensus = 1; Rate euroPerEnergy = 2; Rate microCcdPerEuro = 3; Two cooldowns = 4; Paydays paydays = 5;
  Empty accountCreationLimit = 6; Two mint = 7; Two fees = 8; GasRewards gasRewards = 9; Bytes foundation = 10;
  Pools pools = 11; Quorum rootKeys = 12; Quorum level1Keys = 13; Authorities level2Keys = 14; Committee committee = 15;
  Empty validatorScore = 16;
}
message ChainParameters { Parameters v3 = 4; }
`;
