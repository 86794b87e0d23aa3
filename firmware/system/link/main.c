/* The link driver. It serves the programs' streams itself, and hands other frames to the loader or the update agent. */
#include "alarms.h"
#include "outbox.h"
#include "streams.h"

/* An update agent that holds the link up for this long loses its messages until it next asks for one. */
#define UPDATER_PATIENCE_NS 1000000000

/* One frame for each client. A second waits in the ring, and so holds up all that is behind it. */
static struct mailbox {
  bool full, closed;
  struct frame frame;
  struct waiters waiters;
  char body[LINK_FRAME_MAX_BODY_BYTES];
} mailboxes[2];
static IN_CAP_PAGES struct waiter_caps waiter_caps[COUNT_OF(mailboxes)];
static char request_bytes[LINK_FRAME_MAX_BODY_BYTES];

static unsigned client_for(uint32_t type) {
  return type >= LINK_FRAME_FIRST_UPDATE_TYPE ? CLIENT_UPDATER : CLIENT_SYSTEM;
}

static bool post(const struct frame *frame) {
  unsigned client = client_for(frame->type);
  struct mailbox *mailbox = &mailboxes[client];
  if (mailbox->closed) return true;
  if (mailbox->full) {
    if (client == CLIENT_UPDATER) alarm_set(ALARM_UPDATER, UPDATER_PATIENCE_NS);
    return false;
  }
  mailbox->full = true;
  mailbox->frame = *frame;
  rings_read(0, mailbox->body, frame->length);
  waiters_wake(&mailbox->waiters, &waiter_caps[client]);
  return true;
}

static void deliver_frames(void) {
  for (struct frame frame; rings_peek(&frame); rings_consume(&frame)) {
    if (frame.type == TO_BOARD_INPUT || frame.type == TO_BOARD_OUTPUT_CREDIT) streams_deliver(&frame);
    else if (!post(&frame)) return;
  }
}

static int receive(struct request *request) {
  struct mailbox *mailbox = &mailboxes[request->payload];
  if (!mailbox->full) return waiters_add(&mailbox->waiters, &waiter_caps[request->payload], request, request->words[0]);
  answer(request, mailbox->frame.type);
  answer_string(request, mailbox->body, mailbox->frame.length);
  reply_now(request);
  mailbox->full = mailbox->closed = false;
  if (request->payload == CLIENT_UPDATER) alarm_cancel(ALARM_UPDATER);
  deliver_frames();
  return NO_REPLY;
}

static int send(const struct request *request) {
  uint32_t type = request->words[0];
  if (type > UINT8_MAX || request->truncated) return -EXCEPTION_REQUEST_ERROR;
  if (client_for(type) != request->payload) return -EXCEPTION_NO_ACCESS;
  outbox_send(type, request_bytes, request->length);
  return 0;
}

static int handle(struct request *request) {
  if (request->payload >= FIRST_TICKET) return streams_handle(request, request_bytes);
  if (request->method == LINK_METHOD_SEND) return send(request);
  if (request->method == LINK_METHOD_RECEIVE) return receive(request);
  if (request->payload != CLIENT_SYSTEM) return -EXCEPTION_UNKNOWN_REQUEST;
  switch (request->method) {
    case LINK_METHOD_OPEN_STREAMS: return streams_open(request);
    case LINK_METHOD_CLOSE_STREAMS: streams_close(request->words[0]); return 0;
    default: return -EXCEPTION_UNKNOWN_REQUEST;
  }
}

static void give_up_on_updater(void) {
  alarm_cancel(ALARM_UPDATER);
  mailboxes[CLIENT_UPDATER].closed = true;
  deliver_frames();
}

static void notice(uint32_t notices) {
  if (notices & NOTICE_ALARM) {
    if (alarm_is_due(ALARM_OUTPUT)) outbox_flush();
    if (alarm_is_due(ALARM_UPDATER)) give_up_on_updater();
  }
  if (notices & NOTICE_LINK_IRQ) {
    rings_interrupted();
    deliver_frames();
  }
}

int main(void) {
  rings_init();
  deliver_frames();
  serve(&(struct server){handle, notice, request_bytes, sizeof request_bytes});
}
