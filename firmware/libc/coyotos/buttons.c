#include "library.h"

int buttons_read(void) {
  uint32_t held;
  TRY_KERNEL(coy_io_load(CR(BUTTONS), 0, 4, &held));
  return held;
}

static bool has_cursor;
static uint32_t cursor;

/* Gives the next event's bits without the valid flag, and the cursor after it. */
static int peek(uint32_t *next_cursor) {
  if (!has_cursor) {
    coy_message message = {METHOD(BUTTONS_GET_CURSOR)};
    TRY(coy_call(CR(BUTTON_DRIVER), &message));
    cursor = message.words[1];
    has_cursor = true;
  }
  coy_message message = {METHOD(BUTTONS_GET_EVENT, cursor), CAPS(coy_notifier(EVENT_BUTTON))};
  TRY(coy_call(CR(BUTTON_DRIVER), &message));
  *next_cursor = message.words[1];
  return message.words[2] & ~BUTTON_EVENT_VALID;
}

/* An error counts as ready, so that the program goes on to see it. */
bool coy_button_ready(void) { return peek(&(uint32_t){0}) != -SERVICE_ERROR_NOT_YET; }

int button_poll(struct button_event *event) {
  int bits = TRY(peek(&cursor));
  *event = (struct button_event){bits & BUTTON_EVENT_BUTTON_MASK, bits & BUTTON_EVENT_PRESSED};
  return 0;
}

int button_wait(struct button_event *event) {
  event_wait(EVENT_BUTTON, NO_DEADLINE, NULL);
  return button_poll(event);
}
