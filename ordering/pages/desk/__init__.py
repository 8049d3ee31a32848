"""The staff's own pages: the queue, the calendar and the performance figures."""
