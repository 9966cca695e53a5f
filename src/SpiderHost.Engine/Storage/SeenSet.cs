namespace SpiderHost.Engine.Storage;

/// <summary>
/// A thread-safe set of 64-bit hashes at 9 to 14 bytes each, a third of what HashSet takes. It is cut into shards, so
/// that growing never needs room for two copies of the whole.
/// </summary>
internal sealed class SeenSet
{
    private readonly Shard[] _shards = [.. Enumerable.Range(0, 256).Select(_ => new Shard())];

    public bool Add(ulong hash) => _shards[hash >> 56].Add(NotZero(hash));

    public bool Contains(ulong hash) => _shards[hash >> 56].Contains(NotZero(hash));

    // Zero marks an empty place.
    private static ulong NotZero(ulong hash) => hash == 0 ? 1 : hash;

    private sealed class Shard
    {
        private readonly Lock _lock = new();
        private ulong[] _places = new ulong[16];
        private int _count;

        public bool Contains(ulong hash)
        {
            lock (_lock)
                return PlaceOf(_places, hash) == hash;
        }

        public bool Add(ulong hash)
        {
            lock (_lock)
            {
                ref var place = ref PlaceOf(_places, hash);
                if (place == hash)
                    return false;
                place = hash;
                if (++_count > _places.Length * 0.85)
                    Grow();
                return true;
            }
        }

        private static ref ulong PlaceOf(ulong[] places, ulong hash)
        {
            var index = (int)((uint)hash % (uint)places.Length);
            while (places[index] != 0 && places[index] != hash)
                index = index + 1 == places.Length ? 0 : index + 1;
            return ref places[index];
        }

        private void Grow()
        {
            var larger = new ulong[_places.Length + (_places.Length / 2)];
            foreach (var hash in _places)
            {
                if (hash != 0)
                    PlaceOf(larger, hash) = hash;
            }
            _places = larger;
        }
    }
}
