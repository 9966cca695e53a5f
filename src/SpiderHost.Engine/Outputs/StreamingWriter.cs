namespace SpiderHost.Engine.Outputs;

/// <summary>An output that cannot take an item back. An item that replaces another is simply sent as well.</summary>
internal abstract class StreamingWriter : ItemWriter
{
    public override void CatchUp(ItemSource source, long lastId) => base.CatchUp(source.CurrentOnly(), lastId);
}
