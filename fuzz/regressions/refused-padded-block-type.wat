;; The empty block type 0x40, padded to c0 7f. The specification does not allow it, though V8 does.
;; setup: {"seed":1,"rules":"standard","isolated":true,"limits":{},"gas":1000,"translator":{},"audit":false}
(module binary "\00\61\73\6d\01\00\00\00\01\04\01\60\00\00\03\02\01\00\0a\08\01\06\00\02\c0\7f\0b\0b")
