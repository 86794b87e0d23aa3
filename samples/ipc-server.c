/* Serves the name "shout" until it is killed. Start it, then run ipc-client.c on the same lab. */
#include <coyotos.h>
#include <ctype.h>
#include <stdio.h>

int main(void) {
  int service = ipc_serve("shout", false);
  if (service < 0) {
    fprintf(stderr, "cannot serve: %s\n", error_name(service));
    return 1;
  }
  for (uint32_t count = 1;; count++) {
    char text[256];
    struct ipc_request request = {.message = {.data = text, .capacity = sizeof text}};
    ipc_receive(&request);
    for (size_t index = 0; index < request.message.length; index++) text[index] = toupper(text[index]);
    ipc_reply(&request, &(struct ipc_message){.code = count, .data = text, .length = request.message.length});
  }
}
