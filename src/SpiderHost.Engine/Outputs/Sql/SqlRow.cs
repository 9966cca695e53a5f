using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Sql;

/// <summary>An item on its way into a table.</summary>
internal sealed record SqlRow(StoredItem Stored, Item Item)
{
    /// <inheritdoc cref="StoredItem.IsPartial"/>
    public bool IsPartial => Stored.IsPartial;

    /// <summary>The values for a new row. The columns of the fields that are left out get their defaults.</summary>
    public Item Given =>
        Stored.AbsentFields.Count == 0 ? Item : new(Item.Where(each => !Stored.AbsentFields.Contains(each.Key)));

    public static SqlRow Of(StoredItem stored) => new(stored, stored.ToItem());
}
