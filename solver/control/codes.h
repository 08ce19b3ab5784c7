/* JSON-RPC's error codes. */
#ifndef FR_CONTROL_CODES_H
#define FR_CONTROL_CODES_H

typedef enum {
    FR_RPC_PARSE_ERROR = -32700,
    FR_RPC_INVALID_REQUEST = -32600,
    FR_RPC_UNKNOWN_METHOD = -32601,
    FR_RPC_INVALID_PARAMS = -32602,
    FR_RPC_RUN_ERROR = -32000, /* the request was good, but the run could not carry it out */
} fr_rpc_code;

#endif
