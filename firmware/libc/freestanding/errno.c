#include <errno.h>
#include <string.h>

int errno;

char *strerror(int error) {
  switch (error) {
    case 0: return "Success";
    case EIO: return "Input/output error";
    case EBADF: return "Bad file descriptor";
    case ENOMEM: return "Cannot allocate memory";
    case EINVAL: return "Invalid argument";
    case EDOM: return "Numerical argument out of domain";
    case ERANGE: return "Numerical result out of range";
    default: return "Unknown error";
  }
}
