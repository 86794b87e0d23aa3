version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
    - COMMENT_SERVICE
    - COMMENT_RPC
    - COMMENT_FIELD
  ignore_only:
    # The orchestrator passes a debug session on unchanged, so both services use its messages.
    RPC_REQUEST_RESPONSE_UNIQUE:
      - proto/coylab/lab/v1/debug.proto
      - proto/coylab/machine/v1/debug.proto
breaking:
  use:
    - PACKAGE
