/* coylab run samples/hello.c -- YOUR NAME */
#include <stdio.h>

int main(int argc, char **argv) {
  printf("Hello from Coyotos");
  for (int index = 1; index < argc; index++) printf(index == 1 ? ", %s" : " %s", argv[index]);
  printf("!\n");
  return 0;
}
