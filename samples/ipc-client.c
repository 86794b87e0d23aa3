/* Sends each argument to ipc-server.c: coylab run samples/ipc-client.c -- hello there */
#include <coyotos.h>
#include <stdio.h>
#include <string.h>

int main(int argc, char **argv) {
  cap_t server = cap_alloc();
  int error = ipc_connect("shout", 2000, server);
  for (int index = 1; index < argc && !error; index++) {
    char answer[256];
    struct ipc_message request = {.data = argv[index], .length = strlen(argv[index])};
    struct ipc_message reply = {.data = answer, .capacity = sizeof answer};
    error = ipc_call(server, &request, &reply);
    if (!error) printf("reply %u: %.*s\n", (unsigned)reply.code, (int)reply.length, answer);
  }
  if (error) fprintf(stderr, "cannot call \"shout\": %s\n", error_name(error));
  return error != 0;
}
