-- For news that did not fit in one reply.
return news()
