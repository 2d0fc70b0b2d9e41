;; A typed select that states 257 types and has one. V8 takes the count for 1.
;; setup: {"seed":1,"rules":"standard","isolated":true,"limits":{},"gas":1000,"translator":{},"audit":false}
(module binary "\00\61\73\6d\01\00\00\00\01\04\01\60\00\00\03\02\01\00\0a\0a\01\08\00\00\1c\81\02\7f\1a\0b")
