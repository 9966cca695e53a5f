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

    // Zero marks an empty slot.
    private static ulong NotZero(ulong hash) => hash == 0 ? 1 : hash;

    private sealed class Shard
    {
        private readonly Lock _lock = new();
        private ulong[] _slots = new ulong[16];
        private int _count;

        public bool Contains(ulong hash)
        {
            lock (_lock)
                return SlotOf(_slots, hash) == hash;
        }

        public bool Add(ulong hash)
        {
            lock (_lock)
            {
                ref var slot = ref SlotOf(_slots, hash);
                if (slot == hash)
                    return false;
                slot = hash;
                if (++_count > _slots.Length * 0.85)
                    Grow();
                return true;
            }
        }

        private static ref ulong SlotOf(ulong[] slots, ulong hash)
        {
            var index = (int)((uint)hash % (uint)slots.Length);
            while (slots[index] != 0 && slots[index] != hash)
                index = index + 1 == slots.Length ? 0 : index + 1;
            return ref slots[index];
        }

        private void Grow()
        {
            var larger = new ulong[_slots.Length + (_slots.Length / 2)];
            foreach (var hash in _slots)
            {
                if (hash != 0)
                    SlotOf(larger, hash) = hash;
            }
            _slots = larger;
        }
    }
}
